## The list. A “thread” is a conversation with one customer on one channel.

# The ui-view-… labels are tabs, each a set of threads. Keep them short.
ui-view-mine = Mine
ui-view-mine-empty = Nothing is assigned to you
ui-view-mine-advice = Take a thread from Unassigned, and it shows here.
ui-view-unassigned = Unassigned
ui-view-unassigned-empty = Every open thread has someone
ui-view-unassigned-advice = New threads show here until they are assigned.
ui-view-all = All
ui-view-all-empty = No open threads
ui-view-all-advice = When a customer writes on a connected channel, their thread appears here.
ui-view-snoozed = Snoozed
ui-view-snoozed-empty = Nothing is snoozed
ui-view-snoozed-advice = Snooze a thread, and it comes back on time or when the customer writes.
ui-view-done = Done
ui-view-done-empty = Nothing is done yet
ui-view-done-advice = Mark a thread done when it needs no more from you. A reply opens it again.
# The state of one thread.
ui-thread-done = Done
ui-search-threads = Search all threads
# A noun: the filter by label.
ui-label-filter = Label
ui-with-clients = With clients
ui-agency-only = Agency only
ui-threads = Threads
ui-thread-list = Thread list
# A noun: the row of tabs.
ui-views = View
ui-show-more = Show more
ui-threads-or-more = { $count } or more threads
ui-thread-count =
    { $count ->
        [one] { $count } thread
       *[other] { $count } threads
    }
ui-any-label = Any label
ui-no-thread-matches = No thread matches
ui-no-thread-matches-advice = Try a name, a number or a word from a message, with any label.
ui-see-channels = See your channels
ui-write-to-contact = Write to a contact
ui-until = Until { $when }
ui-unread =
    { $count ->
        [one] { $count } unread
       *[other] { $count } unread
    }
ui-new-message = New message
ui-shortcuts = Shortcuts and commands
ui-next-thread = Next thread
ui-previous-thread = Previous thread
# A verb.
ui-shortcut-reply = Reply
ui-shortcut-search = Search
ui-notifications = Notifications
ui-inbox-reconnecting = Reconnecting. New messages may show late.
ui-thread-gone = This thread is no longer here
ui-thread-gone-why = It was moved or erased, or you no longer have access to it.
ui-choose-thread = Choose a thread
ui-choose-thread-advice = Press J and K to move through the list, and ? for every shortcut.
ui-thread-cannot-open = This thread cannot be opened
ui-notifications-unread =
    { $count ->
        [one] Notifications, { $count } unread
       *[other] Notifications, { $count } unread
    }
ui-turn-on-notifications = Turn on notifications in this browser
ui-nothing-unread = You have nothing unread.
ui-type-to-narrow = Type to narrow the list
# A verb.
ui-open = Open
ui-signed-out = You are signed out. Reload the page to sign in again.
ui-no-answer = The server did not answer. Check your connection and try again.
# A button that leaves a form unsaved.
ui-cancel = Cancel
# $hint is what the search box suggests, such as “Type a label”.
ui-nothing-fits = Nothing fits. { $hint }.
ui-channel-sms = SMS
ui-channel-website = Website
ui-booking-page = Booking page
ui-today = Today
ui-yesterday = Yesterday

## Several threads at once

# A verb.
ui-select = Select
ui-select-hint = Work on several threads at once
ui-with-selected = With the selected threads
ui-mark-done = Mark done
ui-reopen = Reopen
# A verb: put a thread away until a set time.
ui-snooze = Snooze
ui-assign = Assign
# A verb: put a label on threads.
ui-label-them = Label
ui-mark-read = Mark read
ui-select-all = Select all
ui-select-one = Select { $name }
ui-selected-count =
    { $count ->
        [one] { $count } selected
       *[other] { $count } selected
    }
# As in “assign to me”.
ui-me = Me
ui-nobody = Nobody
ui-assign-to = Assign to
ui-type-colleague = Type a colleague's name
ui-add-label = Add a label
ui-type-label = Type a label
ui-threads-done =
    { $count ->
        [one] { $count } thread marked done.
       *[other] { $count } threads marked done.
    }
ui-threads-opened =
    { $count ->
        [one] { $count } thread opened.
       *[other] { $count } threads opened.
    }
ui-threads-snoozed =
    { $count ->
        [one] { $count } thread snoozed.
       *[other] { $count } threads snoozed.
    }
ui-threads-read =
    { $count ->
        [one] { $count } thread marked read.
       *[other] { $count } threads marked read.
    }
ui-threads-assigned =
    { $count ->
        [one] { $count } thread assigned.
       *[other] { $count } threads assigned.
    }
ui-threads-unassigned =
    { $count ->
        [one] { $count } thread unassigned.
       *[other] { $count } threads unassigned.
    }
ui-threads-labelled =
    { $count ->
        [one] { $count } thread labelled.
       *[other] { $count } threads labelled.
    }
ui-undo = Undo

## One thread

ui-thread = Thread
ui-back-to-list = Back to the list
ui-ask-concierge = Ask the concierge
# The AI that answers customers.
ui-assistant = Assistant
ui-answering =
    { $count ->
        [one] { $names } is answering…
       *[other] { $names } are answering…
    }
ui-snoozed-until = Snoozed until { $when }
ui-assigned-to = Assigned to { $name }
# A short button that marks the thread done.
ui-done-button = Done
ui-tomorrow = Tomorrow
ui-next-week = Next week
ui-was-snoozed = Snoozed until { $when }.
ui-pick-date = Pick a date and time…
ui-date-and-time = Date and time
ui-time-has-passed = That time has passed. Choose a later one.
ui-snooze-until = Snooze until
# Examples to type. Keep “2h”. Your language's word for tomorrow and its weekdays are understood.
ui-snooze-hint = Try 2h, tomorrow or fri 14:00
# Words that are passed over in a typed time.
ui-time-fillers = in, for, until, at, on
ui-marked-done = Marked done.
ui-open-again = The thread is open again.
ui-remove = Remove
ui-add = Add
ui-labels = Labels
ui-replies-go-to-former = Replies here go to { $address }, which is no longer this contact's number.
ui-replies-go-to = Replies here go to { $address }.
# $who is a name, a number or an email address.
ui-write-to = Write to { $who }
ui-waiting-to-send = Waiting to be sent
ui-assistant-draft = The assistant's draft:
ui-use-draft = Use it
ui-hide = Hide
ui-due = due { $when }
# $name is a follow-up, such as “Appointment reminders”.
ui-stop-follow-up = Stop { $name }

## Messages

ui-messages = Messages
ui-translating = Translating…
ui-translation-below = The translation is under the message.
# The ui-delivery-… messages are the states of one message.
ui-delivery-sending = Sending
ui-delivery-sent = Sent
ui-delivery-delivered = Delivered
ui-delivery-read = Read
ui-delivery-failed = Not sent
ui-delivery-unknown = May not have been sent
ui-quoted-text = Quoted text
ui-translation = Translation
ui-private-note = Private note
ui-translate-message = Translate this message
ui-send-again = Send it again
# Before a list of what the assistant read to write its answer.
ui-drew-on = Drew on:
ui-mail-from = From { $address }
ui-mail-also-to =
    { $count ->
        [one] Also to { $addresses }, who will not get your reply
       *[other] Also to { $addresses }, who will not get your reply
    }
ui-no-subject = No subject
ui-automatic-mail = Automatic mail
ui-sender-unconfirmed-why = Nothing shows that this mail came from the address that it names.
ui-sender-unconfirmed = Sender not confirmed
ui-show-layout = Show as it was laid out
ui-mail-layout = The mail as it was laid out
ui-mail-pictures = Pictures are left out here. Any that came with the mail are shown above.

## Writing

ui-suggestions = Suggestions
# A noun: the tab, and the box, in which one writes to the customer.
ui-reply = Reply
# A noun: the tab in which one writes to the team.
ui-note = Note
ui-subject = Subject
# The name of the whole area for writing.
ui-write = Write
ui-subject-is = Subject: { $subject }
ui-mention-unknown =
    { $count ->
        [one] The note is saved, but { $mentions } told nobody. Type @ and choose one colleague from the list.
       *[other] The note is saved, but { $mentions } told nobody. Type @ and choose one colleague from the list.
    }
ui-note-placeholder = Only your team sees this. Type @ to mention someone.
ui-note-no-files = A note takes no files.
# The deadline for answering.
ui-reply-by = Reply by { $when }
ui-add-note = Add note
ui-reply-placeholder = Reply on { $channel }, or type / for commands
ui-mail-placeholder = Write to { $address }. Ctrl+Enter sends.
# $excess is a number of characters.
ui-reply-too-long = This is { $excess } too long: { $channel } takes { $most } characters.
ui-no-such-command = There is no command /{ $name }. To send this as text, start it with a space.
ui-files-to-send = Files to send
ui-attach = Attach a file
# $note is a sentence on which files the channel takes.
ui-attach-with-note = Attach a file. { $note }
ui-uploading = Uploading { $name }…
ui-file-empty = An empty file cannot be sent.
ui-most-files = A message takes { $most } files.
# $why is a sentence.
ui-files-not-added = Not added: { $names }. { $why }
ui-remove-file = Remove { $name }
ui-ai-summary = AI summary
ui-close-summary = Close the summary
ui-reading-thread = Reading the thread…
ui-write-before-translating = Write your reply first, then translate it.
ui-translate-reply = Translate your reply
ui-into-language = Into which language?
ui-translate = Translate
ui-translated = Translated.
ui-no-saved-replies = There are no saved replies yet. An admin adds them under Settings.
ui-saved-replies = Saved replies
ui-type-reply-name = Type a reply's name
ui-no-templates = No template is on offer. They are for WhatsApp once its 24 hours are over, and Meta must approve them first.
ui-templates = Templates
ui-type-template-name = Type a template's name
# $gap is a numbered gap in a template, as WhatsApp writes it.
ui-text-for-gap = Text for { $gap }
# Whom a message is for.
ui-to = To
ui-to-placeholder = To: a name, number or email
ui-contacts = Contacts
ui-add-as-contact = Add as a contact
ui-no-contact-fits = No contact fits. Type a whole number or email address to write to someone new.
ui-open-contact = Open the contact
# The channel by which a message is sent.
ui-send-by = By
# $channel is WhatsApp.
ui-template-needed = { $channel } lets a business write first only with an approved template.
ui-none-approved = None is approved yet. Make one in WhatsApp Manager.
ui-template = Template

## Commands and shortcuts. The names of commands, such as /pay and /book, are the same in every language.

ui-write-note = Write a private note
# An example of a note.
ui-example-note = Call back
ui-request-payment = Request a payment
# An example: an amount, and what it is for.
ui-example-payment = 45 Check-up
ui-book-appointment = Book an appointment
# An example: a weekday.
ui-example-day = friday
ui-done-or-reopen = Mark done, or reopen
ui-toggle-label = Add or remove a label
ui-draft-with-ai = Draft a reply with AI
# A verb, on a short button.
ui-draft = Draft
# An example of telling the AI what to write.
ui-example-draft = offer Tuesday
ui-summarise-with-ai = Summarise with AI
ui-summarise = Summarise
# What is typed after a slash: one word, in lower case.
ui-slash-assign = assign
ui-slash-snooze = snooze
ui-slash-note = note
ui-slash-pay = pay
ui-slash-book = book
ui-slash-done = done
ui-slash-label = label
ui-slash-draft = draft
ui-slash-summarise = summarise
ui-slash-translate = translate
ui-slash-replies = replies
ui-slash-template = template
ui-slash-details = details
ui-insert-saved-reply = Insert a saved reply
ui-send-template = Send a WhatsApp template
ui-choose-template = Choose a template
ui-contact-details = Contact details
ui-new-line = New line
ui-leave-message-box = Leave the message box, to use these keys
ui-this-list = This list
# Keys, as your keyboards name them.
ui-key-enter = Enter
ui-key-shift-enter = Shift Enter
ui-key-escape = Esc
ui-use-shortcuts = Use single keys as shortcuts

## Booking and payments

ui-service-length = { $name } ({ $minutes } min)
# Any member of staff.
ui-anyone = Anyone
ui-asking-calendar = Asking the calendar…
ui-free-times = Free times in the week from that day:
ui-nothing-free = Nothing is free in that week. Try a later day.
ui-service = Service
# The member of staff whom an appointment is with.
ui-with-staff = With
# The first day on which to look for free times.
ui-from-day = From
ui-time-zone = Time zone
ui-email = Email
ui-email-for-invitation = For the calendar's invitation. Some calendars cannot book without it.
ui-send-confirmation = Send a confirmation in this thread
# A verb.
ui-book = Book
ui-choose-free-time = Choose one of the free times.
ui-requested-for = Requested for { $when }. It is not confirmed yet.
ui-booked-for = Booked for { $when }.
ui-amount = Amount
ui-currency = Currency
ui-payment-for = What it is for
ui-customer-sees = The customer sees this.
ui-send-link = Send the link in this thread
ui-make-link = Make the link
ui-link-made = The payment link is made.

## The contact's panel

ui-move-to-client = Move to a client
ui-other-threads = Other threads
ui-other-threads-empty = None on any other channel.
# A heading: how the contact first reached the business.
ui-came-from = Came from
ui-notes = Notes
ui-notes-empty = Keep here what the team should know.
ui-add-contact-note = Add a note on the contact
# Possible sales.
ui-deals = Deals
ui-deals-empty = Add one to follow it on the pipeline.
ui-add-deal = Add a deal
ui-appointments = Appointments
ui-appointments-empty = Book one here, or type /book.
ui-add-appointment = Add an appointment
ui-payment-links = Payment links
ui-payment-links-empty = Make one here, or type /pay.
ui-add-payment-link = Add a payment link
ui-back-to-thread = Back to the thread
# A noun.
ui-contact = Contact
ui-edit-contact = Edit the contact
ui-edit-note = Edit the note of { $when }
ui-edit-appointment = Edit the appointment of { $when }
ui-edit-named = Edit { $name }
ui-save-again = Save again to keep yours instead.
ui-delete-sure = Delete this for good?
ui-delete = Delete
ui-save = Save
# $label is a field's.
ui-someone-changed = Someone else changed “{ $label }” to “{ $value }”.
ui-someone-emptied = Someone else emptied “{ $label }”.
ui-with-commas = With commas between them.
ui-appointment-pending = Not confirmed yet
ui-appointment-booked = Booked
ui-appointment-attended = Attended
ui-appointment-no-show = Did not come
ui-appointment-cancelled = Cancelled
ui-appointment-confirmed = Confirmed by them
ui-appointment-awaits-deposit = Waiting for the deposit
ui-payment-open = Not paid yet
ui-payment-paid = Paid
ui-payment-void = Cancelled
ui-payment-not-owed = Not owed: the appointment is cancelled
ui-website-chat = Website chat
ui-website-form = Website form
ui-name = Name
ui-phone = Phone
ui-other-phone = Other phone
ui-other-phones = Other phones
ui-other-email = Other email
ui-other-language = Other language
ui-other-time-zone = Other time zone
ui-other-name = Other name
ui-other-emails = Other addresses
ui-other-emails-hint = More emails, with commas between them.
# Of a time zone.
ui-not-set = Not set
ui-tags = Tags
ui-do-not-disturb = Do not disturb
ui-automatic-emails = Automatic emails
ui-unsubscribed = Unsubscribed
ui-add-phone-or-email = Add a phone number or an email address.
ui-agreed-to = Agreed to: { $text }
ui-about-contact = About this contact
ui-no-stage = No stage
ui-deal-title = Title
# How far a deal has come.
ui-stage = Stage
ui-service-with = { $service } with { $staff }
ui-tell-customer = Tell the customer
ui-move-appointment = Move to another time
ui-status = Status
ui-cancelled-hint = “Cancelled” frees the time in the calendar, and cannot be undone.
ui-note-for-team = Note for the team
ui-needs-ai = No AI is connected. An admin can set one up under Modules.
ui-needs-payments = No way to take payments is connected. An admin can set one up under Modules.
ui-needs-calendar = No calendar is connected. An admin can set one up under Modules.
