## What a visitor reads on a business's chat and form

site-absent = This page is not available. Please get in touch with the business another way.
site-greeting = Hello! How can we help?
site-consent = You may send me news and offers.
site-assistant = AI assistant
site-unknown-visitor = This chat has ended. Reload the page to start a new one.
site-empty = Write a message first.
site-too-long = Please keep this to { $most } characters.
site-no-name = Enter your name.
site-bad-email = Enter an email address, such as name@example.com.
site-bad-phone = Enter a phone number, with its area code. From abroad, begin with + and the country code.
site-no-address = Enter an email address or a phone number, so that we can reach you.
site-file-size = A file must not be empty, and can be up to { $megabytes } MB.
site-no-room = We cannot take more files today. Please describe it in a message.
site-too-many-fields = A form can have up to { $fields } fields and { $files } files.
site-too-busy = We have had more enquiries today than this page can take. Please get in touch another way.
site-problem = That did not work
site-not-listed = { $site } may not show this chat. An admin can add it under “Your website” in the settings of Website chat.
site-open = Chat with { $business }
site-close = Close the chat
site-message = Message
site-send = Send
site-attach = Attach a file
site-sending = Sending…
site-not-sent = Not sent.
site-retry = Try again
site-offline = We cannot reach the server. Check your connection and try again.
site-closed = We are closed now, and back { $when }. Leave a message, and tell us how to reach you.
site-ask-details = In case you leave before we answer: how can we reach you?
site-details-saved = Thank you. If you leave before we answer, we will get back to you there.
site-name = Name
site-email = Email
site-phone = Phone
site-optional = optional
site-save = Save
site-you = You
site-book = Book
site-chat = Chat
site-form-title = Get in touch
site-form-intro = Leave an email address or a phone number, and we will get back to you.
site-form-thanks-title = Thank you
site-form-thanks = Your message has reached { $business }.
site-form-failed = Your message was not sent
site-go-back = { $why } Go back in your browser to correct it.
site-appointment = Your appointment: { $when }
site-held = Held until you pay the deposit: { $when }
site-call = You can also ring us on { $phone }.
site-needs-script = This page needs JavaScript.

## On its booking page

book-title = Book an appointment
book-own-title = Your appointment
book-service = What would you like to book?
book-staff = With
book-anyone = Anyone
book-minutes = { $minutes } min
book-deposit = { $amount } deposit
book-from = from { $amount }
book-pick-time = Choose a day and a time
book-zone = Times are in
book-earlier = Earlier month
book-later = Later month
book-no-times = Nothing is free in this month.
book-loading = Looking for free times…
book-details = Your details
book-note = Anything we should know
book-submit = Book
book-submit-deposit = Book, then pay { $amount }
book-change = Change
book-booked = You are booked
book-requested = Requested. We will confirm it.
book-held = Pay the deposit to confirm
book-held-until = We hold this time for you until { $time }.
book-pay = Pay the deposit
book-paid = Your deposit is paid.
book-lapsed = The deposit did not come in time, so this time is no longer held
book-cancelled = This appointment is cancelled
book-cancelled-paid = Your deposit has reached us. We will be in touch about it.
book-cancel-deposit = Cancelling does not refund your deposit by itself. We will be in touch about it.
book-past = This appointment has passed
book-mailed = We will also email you this page's link.
book-keep-link = Keep this link, to move or cancel it:
book-add = Add to my calendar
book-move = Move it
book-move-to = Move to { $when }
book-moved = Your appointment is moved
book-cancel = Cancel it
book-cancel-sure = Cancel this appointment?
book-cancel-yes = Yes, cancel it
book-keep = Keep it
book-again = Book another
book-taken = That time is no longer free. Please choose another.
book-changed = What can be booked has changed. Please reload the page.
book-unavailable = We cannot check our calendar just now. Please try again in a few minutes, or get in touch.
book-in-doubt = We could not tell whether that was booked. Please do not book again: we will check and get back to you.
book-too-many = You have several appointments already. Please get in touch to book more.
book-too-many-moves = This appointment has been moved several times today. Please get in touch to move it again.
book-too-late = It is too late to change this here. Please get in touch.
book-no-such-link = This link leads to no appointment. Check that you have all of it.
book-deposit-for = Deposit for { $service } at { $business }

## Mail and messages to customers

mail-subject = A message from { $business }
mail-reply-subject = { $business } has answered you
mail-reply-ending =
    Read and answer in your chat with { $business }:
    { $link }

    If you did not write to them, you can ignore this email.
guest-booked = Your appointment is booked for { $when }.
guest-requested = Your appointment on { $when } is requested, and not confirmed yet.
guest-moved = Your appointment has moved to { $when }.
guest-cancelled = Your appointment on { $when } is cancelled.
guest-booked-subject = Your appointment with { $business }
guest-moved-subject = Your appointment with { $business } has moved
guest-cancelled-subject = Your appointment with { $business } is cancelled
guest-manage =
    To move or cancel it, or if you did not book it:
    { $link }
guest-book-again =
    To book another:
    { $link }

## Lines in a thread, for the team

thread-snoozed = { $name } snoozed this until { $until }
visitor-name = Visitor { $mark }
visitor-deal = Website enquiry
visitor-known = A visitor typed this contact's address. Anyone can, so nothing of the contact was changed, and replies go only to that address.
visitor-came-first = This contact was made on a visitor's word. Check its name and any other address before you use them.
visitor-page = From the page { $page }
visitor-campaign = Campaign: { $tags }
visitor-consent = They ticked: “{ $words }”
visitor-details = They typed: { $details }
booking-made = Booked online: { $what }, { $when }
booking-held = Held for a deposit: { $what }, { $when }
booking-moved = They moved their appointment from { $from } to { $to }
booking-moved-here = { $name } moved the appointment from { $from } to { $to }
booking-cancelled = They cancelled their appointment on { $when }
booking-cancelled-with-deposit = They cancelled their appointment on { $when }. Their deposit was not refunded: do that at your payment provider if it is due.
booking-cancelled-here-only = They cancelled their appointment on { $when }, here only: { $left }
booking-deposit-paid = The deposit is paid, and the appointment on { $when } is booked
booking-hold-ended = No deposit came, so { $when } is free again
booking-paid-too-late = The deposit for { $when } came too late, and that time could not be booked again. Offer another time, or refund it.
booking-paid-when-cancelled = The deposit for { $when } came after the appointment was cancelled. Offer another time, or refund it.
booking-no-deposit = The appointment on { $when } is booked with no deposit, since none could be asked for. { $why }
booking-in-doubt = They asked for { $when }, and { $calendar } did not say whether it booked that. Look there, and tell them.
booking-not-copied = { $calendar } could not be brought up to date for the appointment on { $when }. { $why }
letter-sent = Emailed to { $to }: “{ $subject }”
letter-no-module = Not emailed to { $to }, since no email module is live: “{ $subject }”
letter-silenced = Not emailed to { $to }, who has asked for no messages: “{ $subject }”
letter-capped = Not emailed to { $to }, since too many automatic emails went out today: “{ $subject }”
letter-unknown = The email “{ $subject }” may not have reached { $to }
letter-failed = The email “{ $subject }” to { $to } was not sent. { $why }
mail-too-large = This email is too large to bring in. Open it in your mailbox.
mail-more-files = { $count } more files are in your mailbox.
booked-as = Booked as { $name }.
phone-as-typed = Phone, as typed
