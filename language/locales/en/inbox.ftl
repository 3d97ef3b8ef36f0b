## Appointments

with-name = with { $name }
appointment = Appointment
the-period-must-end-after = The period must end after it starts, and in the future.
that-time-has-passed = That time has passed.
needs-this-persons-email-address = { $module } needs this person's email address.
a-confirmation-is-sent-in-their = A confirmation is sent in their conversation.
for = For
when = When
service = Service
with = With
message = Message
your-appointment-on-is-requested = Your appointment on { $when } is requested, and not confirmed yet.
your-appointment-is-booked-for = Your appointment is booked for { $when }.
it-is-the-first-of-and-the = { $opening } It is the first of { $count }, and the last is on { $when }.
has-no-services-or-staff = { $module } has no services or staff to choose from.
remove-it-from-the-calendar = remove it from the calendar too.
the-settings-of-online-booking = The settings of online booking cannot be used. { $why }
enter-its-time-zone = Enter its time zone.
that-time-is-outside-the-hours = That time is outside the hours for appointments. List the free times and pick one.
nobody-is-listed-for-this = Nobody is listed for this.
there-is-no-conversation-with-them = There is no conversation with them yet, so tell them yourself.
cancel-an-appointment = Cancel an appointment
they-are-told = they are told
no-message-is-sent = no message is sent
take-care = Take care
this-cannot-be-undone-and-in-the = This cannot be undone, and { $told } in the conversation.
only-the-calendar-can-make = Only the calendar can make an appointment wait for confirmation.
cancelled-here-only = Cancelled here only: { $what }
this-appointment-was-cancelled-which = This appointment was cancelled, which gave its time away. Book it again.
this-appointment-is-cancelled-or-over = This appointment is cancelled or over, so it cannot be moved. Book a new one.
remove-it-from-the-calendar-with-refusal = remove it from the calendar. { $refusal }
note-moved-from-when-left =
    { $note }
    Moved from { $when }: { $left }
from = From
source = Source
to = To
to-date = To
the-new-time-is-sent = The new time is sent in their conversation.
they-are-not-told = They are not told.
it-may-have-been-booked = {" "}It may have been booked all the same, so look in the calendar before you repeat it.
could-not-be-asked-for-its-busy = { $name } could not be asked for its busy times, so none is offered. { $refusal }
an-event-in-cannot-be-read = An event in { $name } cannot be read, so no time is offered.
enter-a-date-and-a-time = Enter a date and a time, such as 2027-03-01T09:00.
the-clocks-in-skip-that-time = The clocks in { $zone } skip that time. Pick another.
that-time-comes-twice-in-add = That time comes twice in { $zone }. Add its offset, such as +01:00.

## Assistant

nothing-shows-who-sent-this-email = Nothing shows who sent this email, so a person should answer.
this-account-is-suspended = This account is suspended.
the-same-message-keeps-coming = The same message keeps coming, so a program may be sending it.
it-has-written-very-often = It has written very often here with no word from a person, so a program may be answering.
completion-cut-off = { $completion } [cut off]
it-drew-on = It drew on: { $read }.
in-this-rehearsal-only-it = In this rehearsal only, it { $done }.
it-would-hand-over-to-your-team = It would hand over to your team here.
this-thread-is-assigned-to-a-person = This thread is assigned to a person.
a-person-has-joined-this-thread = A person has joined this thread.
it-has-handed-this-thread = It has handed this thread over, so a person should answer.
todays-budget-of-answers-is-spent = Today's budget of answers is spent.
it-has-answered-times-in-this-thread = It has answered { $most } times in this thread today.
the-assistant-stopped = The assistant stopped. { $why }
only-an-agency-has-clients = Only an agency has clients.
enter-a-number-from-1 = Enter a number from 1 to { $most }.
name-channels-by-their-slugs = Name channels by their slugs, such as whatsapp, website or mailbox.
each-client-names-its-own = Each client names its own person.
save-your-opening-hours-and-time = Save your opening hours and time zone first, such as Mon-Fri 9-5, under Settings.
the-clients-who-get-your-ai = The clients who get your AI module get this too, unless they chose otherwise.
on-for-a-day = On, for { $daily_budget } a day
off = Off
for-clients-state = For clients: { $state }
free-times = Free times
took-their-details = Took their details
held-a-time-until-its-deposit = Held a time until its deposit is paid
booked-an-appointment = Booked an appointment
moved-an-appointment = Moved an appointment
cancelled-an-appointment = Cancelled an appointment
sent-a-payment-link = Sent a payment link
needs-a-person = Needs a person: { $summary }
the-assistant-handed-over = The assistant handed { $contact_name } over
the-assistant-handed-over-to-you = The assistant handed { $contact_name } over to you
the-assistant-assigned-this-to = The assistant assigned this to { $person }

## Blueprints

name-the-module-by-its-slug = Name the module by its slug, such as booking.
it-stops-at-once-with-any = It stops at once, with any public page, except where you deploy it or a client switched it on itself.
reaches = Reaches
the-text-title = The text “{ $title }”
a-saved-reply = A saved reply
switched-on = Switched on
settings-of = Settings of
services = Services
instructions = Instructions
the-assistant = The assistant
answers-by-itself = Answers by itself
is-off = Is off
start-from-a-client-or-from = Start from a client or from a ready-made one, not both.
name-one-of-your-clients = Name one of your clients.
change-this-blueprint = Change this blueprint
make-a-blueprint = Make a blueprint
name = Name
replaces = Replaces
all-that-holds-now = All that { $old } holds now
other-clients-customers-will-be-told = Other clients' customers will be told these texts. Read them through once it is saved.
left-out = Left out

## Booking

name-a-visitor-who-has-written = Name a visitor who has written in the chat, by their thread's address.
the-period-must-end-after-it = The period must end after it starts.
ask-for-up-to-six = Ask for up to six weeks at a time.

## Business

someone-has-read-the-website = Someone has read the website again, or saved this already. Read it once more.
enter-your-websites-address-such = Enter your website's address, such as www.example.com.
that-website-could-not-be-read = That website could not be read: { $why }.
its-robots-txt-makes-no-sense = its robots.txt makes no sense
it-answered-with-an-error = it answered with an error (HTTP { $status })
it-is-not-a-web = it is not a web page
it-leads-on-to-if = it leads on to { $host }. If that is your site, enter its address
its-robots-txt-asks-programs = its robots.txt asks programs not to read it
it-redirects-too-often-or-too = it redirects too often, or too slowly
enter-a-languages-code-such = Enter a language's code, such as en or pt-BR.
enter-a-phone-number = Enter a phone number.
added-to-your-services = Added to your services: { $added }.
what-you-had-set-is-kept = What you had set is kept. Your website differs: { $others }.
the-site-shows-its-text = The site shows its text only through scripts, which are not run here.
a-website-can-be-read = A website can be read { $most } times a day. Try again tomorrow.
where-the-site-gives-no-length = Where the site gives no length for a service, it is put at 30 minutes.
no-services-were-found-on-it = No services were found on it.
no-website-has-been-read = No website has been read yet. Read it and confirm its details first.
changed-changed-held-held = { $changed } changed, { $held } held
this-page-has-no-change = This page has no change that waits.
name-at-price = { $name } at { $price }
your-list-of-services-still = Your list of services still has { $outdated }, and customers are told that. Change it in Online booking's settings, or in the business's details.
page = Page
until-now = Until now
from-now-on = From now on
the-page-is-gone = The page is gone.

## Channels

the-storage-quota-is-used = The storage quota is used up.
could-not-be-fetched = { $name } could not be fetched. { $reason }
only-an-agency-moves-contacts = Only an agency moves contacts. Enter the agency first.
the-contact-is-with-already = The contact is with { $to } already.
another-account = another account
moved-to-left = Moved to { $left }
moved-here = Moved here
this-contact-has-no-thread = This contact has no thread on a number that { $from } and { $to } share.
id-from-from-to-to = { $id } from { $from } to { $to }

## Contacts

give-a-name-an-email = Give a name, an email address or a phone number.
choose-two-different-contacts = Choose two different contacts.
merge-these-contacts = Merge these contacts?
stays = Stays
becomes-part-of-it = Becomes part of it
moves-over = Moves over
good-to-know = Good to know
every-number-and-address-is-kept = Every number and address is kept, and so are details that differ. A merge cannot be undone.
duplicate-id-into-id = { $duplicate_id } into { $id }
erase-this-contact-for-good = Erase this contact for good?
erased-too = Erased too
not-erased = Not erased
what-your-providers-hold-such = What your providers hold, such as calendar events, payments and their own message logs.
taken-back = taken back
say-which-column-has-the-name = Say which column has the name, the email address or the phone number.
keep-the-heading-of-column = Keep the heading of column { $letter } to { $most } characters, or leave that column out.
the-name = the name
a-phone-number = a phone number
no-column-is-read-as = No column is read as { $lacks }. If there is one, say which.
new-updated-unchanged = { $new } new, { $updated } updated, { $unchanged } unchanged
dry-run-of = Dry run: { $thing }
to-import-without-correcting-the-file = To import without correcting the file, have unreadable values set aside.
no-row-has-a-name = No row has a name, an email address or a phone number.
what-rows-from-row-row = { $what }: { $rows }, from row { $row }.
the-name-cannot-be-used = The name cannot be used. { $error }
keep-to-phone-numbers-and-email = Keep to { $most } phone numbers and { $most } email addresses.
change-a-contact = Change a contact
add-a-contact = Add a contact
keep-to-in-all = Keep to { $most } in all.

## Customers

this-number-is-now-saved = This number is now saved under { $holder }. Until here it was under { $own }.
opted-out-of-texts = { $name } opted out of texts.
opted-out-of-messages = { $name } opted out of messages.
opted-back-in-to-texts = { $name } opted back in to texts.
opted-back-in-to-messages = { $name } opted back in to messages.

## Follow ups

follow-up-to-contact = { $name }, to { $contact }
this-one-has-gone-already = This one has gone already.
stopped-a-follow-up = { $actor } stopped a follow-up: { $name }.
name-a-follow-up-such = Name a follow-up, such as reminders.
whatsapp-has-not-approved-this-message = WhatsApp has not approved this message. { $reason }
whatsapp-is-reviewing-this-message = WhatsApp is reviewing this message. Until then it goes there only to people who wrote in the last day.

## Knowledge

all-your-clients-get-this-too = All your clients get this too.
use-at-most-1000-characters-sentence = Use at most 1000 characters.
this-is-your-agencys-and-only = This is your agency's, and only they can change it.
the-knowledge-is-full-at-2 = The knowledge is full, at 2,000 texts or 10 million characters. Delete some first.
this-file-has-no-text = This file has no text. If it is a scan or a picture, type what it says.
this-file-has-more-than-characters = This file has more than { $most } characters. Split it.
this-kind-of-file-cannot = This kind of file cannot be read. Save it as a PDF, as text, or as .xlsx or CSV.
this-files-letters-are-garbled = Part of this file shows as { $garbled }, since it is in an old encoding. Save it as UTF-8, .xlsx or a PDF.
this-file-is-not-plain-text = This file holds something other than text, or is in an encoding that cannot be told. Save it as UTF-8 text or as a PDF.
this-pdf-has-a-password = This PDF has a password. Save it without one.
this-pdf-has-more-than = This PDF has more than 200 pages. Split it.
answer = Answer
question = Question
sheet-name = Sheet “{ $name }”,{" "}

## Mail

the-rest-is-in-your-mailbox =
    { $at }

    {"["}The rest is in your mailbox.]
the-receiving-mail-server-sent = The receiving mail server sent it back. { $bounce }

## Marketing

they-were-not-added-to = They were not added to { $module }. { $why }

## Names

contact-name-on-channel-address = { $contact_name }, on { $channel } ({ $address })

## Notices

and-count-more = And { $count } more.
in-the-inbox-of = { $unread_notices } in the inbox of { $account }

## Outbox

there-is-none-yet-add = {" "}There is none yet: add one in WhatsApp Manager.
they-have-left-no-email = They have left no email address, so they see a reply only in the chat.
if-they-have-left-a-reply = If they have left, a reply goes to { $address }. Anyone can type a name and an address here.
no-email-module-is-live = No email module is live, so if they have left, write to { $address } yourself.
a-message = a message
the-email-subject = the email “{ $subject }”
actor-sent-what-through-name = { $actor } sent { $what } through { $name }
this-thread-is-with-another = This thread is with another contact.
was-not-sent = was not sent
may-not-have-been-sent = may not have been sent
opened-again-because-a-message = Opened again, because a message { $fate }
a-message-to = A message to { $contact_name } { $fate }
this-contact-or-a-duplicate = This contact, or a duplicate of them, is marked “do not disturb”. Clear that to write to them.
this-person-has-opted-out = This person has opted out of messages. They must send START before you can write again.
only-an-approved-template = only an approved template
no-reply-until-they-write = no reply until they write again
this-person-has-not-written = This person has not written in the last { $hours } hours, so { $name } allows { $allowed }.
did-not-confirm-this-message = { $channel } did not confirm this message. It may have arrived, so it was not sent again.
only-an-email-has-a-subject = Only an email has a subject.
whatsapp-cannot-deliver-to-that-number = WhatsApp cannot deliver to that number. The person may not use it.
meta-cannot-charge-this-whatsapp = Meta cannot charge this WhatsApp account. Its payment method needs attention.
meta-held-this-back-to-limit = Meta held this back to limit the marketing that this person gets.
the-phone-is-switched-off = The phone is switched off or out of reach.
that-number-does-not-exist = That number does not exist, or cannot receive texts.
the-carrier-blocked-this-message = The carrier blocked this message.
us-carriers-drop-texts-from = US carriers drop texts from this number until it is registered for A2P 10DLC.
error-code = (error { $code })
it-was-not-delivered = It was not delivered{ $code }. { $words }
send-a-text-or-a-template = Send a text or a template, not both.
send-files-or-a-template = Send files or a template, not both.
files = Files
name-a-channel-such-as = Name a channel, such as whatsapp, twilio or mailbox.
this-contact-does-not-have-that = This contact does not have that number. Add it to them first.
this-contact-has-no-email = This contact has no email address. Add one first.
this-contact-does-not-have = This contact does not have that address. Add it to them first.
that-addresss-thread-is-with-write = That address's thread is with { $contact_name }. Write there, or merge the two contacts.
this-channel-does-not-go = This channel does not go by phone numbers.
that-numbers-thread-is-with-write = That number's thread is with { $contact_name }. Write there, or merge the two contacts.
this-contact-has-no-phone = This contact has no phone number. Add one first.
on-this-channel-the-customer = On this channel the customer has to write first.
only-a-message-that-failed = Only a message that failed, or whose outcome is unknown, can be sent again.
write-to-people-who-have = write to people who have not been in touch
they-left-only-a-phone = They left only a phone number. Ring them, or text them with New message.
replies-go-by-email-and-no-email = Replies go by email, and no email module is live. Ask an admin to set one up, or write to { $address } yourself.
this-account-is-suspended-so-it-sends = This account is suspended, so it sends nothing.
cannot-take-this-just-now = { $channel } cannot take this just now. It will be tried again.
this-follow-up-could-not-be-sent = This follow-up could not be sent in time, or no longer applies.
a-file-could-not-be-read = A file could not be read from the storage. Try again, or send it anew.
to-list-the-templates-an-admin = To list the templates, an admin has to give the module its WhatsApp Business Account ID.
the-templates-could-not-be-listed = The templates could not be listed. { $fault }
template-name = Template “{ $name }”
template-name-values = Template “{ $name }”: { $values }
has-no-templates = { $module } has no templates.
no-approved-template-that-the-inbox = No approved template that the inbox can send has this name in this language.
this-template-takes = This template takes { $wanted }.
this-is-not-base64 = This is not base64.
is-empty = is empty
is-larger-than-20-mb = is larger than 20 MB
this-file-why = This file { $why }.
write-yes-or-no = Write yes or no, or leave it empty.
the-storage-for-files-is-full = The storage for files is full. Ask whoever provides this account for more room.
send-at-most-files-at-once = Send at most { $most } files at once.
a-file-is-unknown-here = A file is unknown here, or was uploaded too long ago. Upload it again.
takes-no-files = { $module } takes no files.
fetches-a-file-from-this-server = { $module } fetches a file from this server, so whoever runs it must first give it a public https address.
cannot-be-sent-going-by-its-size = { $file } cannot be sent, going by its size and its content.
these-files-are-too-large = These files are too large together.
is-no-longer-kept-here = { $label } is no longer kept here. Send it anew.
to-write-first-connect-email = To write first, connect email, WhatsApp or texts on the Modules page.
this-contact-has-no-number = This contact has no number or email address that your channels can write to. Add one first.

## Payments

the-link-for-is-open = The link for { $payment } is open again.
the-link-for-was-paid = The link for { $payment } was paid.
the-link-for-is-void = The link for { $payment } is void.
cannot-be-asked-about-a-link = { $module } cannot be asked about a link.
a-payment-of-was-declined = A payment of { $label } was declined. The link can be tried again.
enter-a-three-letter-code = Enter a three-letter code, such as USD.
currency = Currency
sent-to-them-at-once = Sent to them at once
made-and-not-sent = Made, and not sent
link = Link
this-payment-link-works-for-a-day = This payment link works for a day at most. For links that last, whoever runs this server must give it a public https address.

## Pipeline

enter-the-amounts-currency-such = Enter the amount's currency, such as USD.
there-is-no-such-stage = There is no such stage.
no-stage = No stage

## Presets

saved-preset = Saved { $preset }
saved-on = Saved { $date }
there-are-of-this-kind = There are { $most } of this kind. Delete one first.
there-is-already-one-with-this-name = There is already one with this name.
only-a-saved-reply-has-a-text = Only a saved reply has a text.
an-agencys-presets-reach-all = An agency's presets reach all its clients, so only an admin can change them.
this-comes-from-your-agency = This comes from your agency. You can change it here, but not delete it.
only-an-admin-can-delete = Only an admin can delete a stage, since its deals lose their place.
the-pipeline-needs-a-stage = The pipeline needs a stage. Add another before you delete this one.
delete-preset = Delete { $preset }
your-agency-and-all-its-clients = Your agency and all its clients
none-is-in-this-stage = None is in this stage.
will-be-kept-under-no-stage = { $deals } will be kept under “No stage”, to be moved by hand.
deals = Deals
deleted-preset = Deleted { $preset }
saved-reply-text = Saved reply: { $text }
stage-in-place-of = Stage, in place of { $usual }
stage = Stage
label = Label
in-place-of-your-agencys = In place of your agency's

## Records

new-message-from = New message from { $contact_name }
not-sent = Not sent:{" "}
may-not-have-been-sent-label = May not have been sent:{" "}
name-someone-who-works-in-this-accounts = Name someone who works in this account's inbox.
something-new-from = Something new from { $contact_name }
local-numbers-are-read-once = {" "}Local numbers are read once the business's country is set in Settings.
enter-a-calling-code-such = Enter a calling code, such as +1 or +44.
keep-to-tags = Keep to { $most } tags.

## Results

gone-quiet = Gone quiet
website-chat = Website chat
contact-form = Contact form
booking-page = Booking page
missed-call = Missed call
seconds-min = { $seconds } min
new-leads = New leads
usual-time-to-first-reply = Usual time to first reply
bookings = Bookings
no-shows = No-shows
money-collected = Money collected
deals-won = Deals won
answers-by-the-assistant = Answers by the assistant
follow-ups-sent = Follow-ups sent
monthly-email-is-on = This account gets the monthly email.
monthly-email-is-off = This account gets no monthly email.
clients-get-theirs = Clients get theirs.
where-leads-came-from = Where leads came from: { $sources }
this-is-how-went-for-see =
    This is how { $month } went for { $account }.

    { $figures }

    See the charts, or switch this email off: { $url }
your-results-for-from = Your results for { $month }, from { $brand }
enter-a-date-from-1970 = Enter a date from 1970 to 2200, such as 2027-03-01.
the-last-day-must-not-be-before = The last day must not be before the first.

## Threads

nobody = Nobody
caller-unassigned-this = { $caller } unassigned this
caller-took-this = { $caller } took this
assigned-to-you = { $caller } assigned { $contact_name } to you
assigned-this-to = { $caller } assigned this to { $person }
use-at-most-labels = Use at most { $most } labels.
note = Note
tells = Tells
mentioned-you-in-a-note = { $caller } mentioned you in a note on { $contact_name }
use-at-most-words = Use at most { $most } words.
name-from-1-to-threads = Name from 1 to { $most } threads.
give-a-status-or-a-snooze = Give a status or a snooze, not both.
say-what-to-change = Say what to change.
status = Status
done-label = Done
outcome-done = Done
snoozed-until = Snoozed until
assigned-to = Assigned to
marked-as-read = Marked as read
close-a-conversation = Close a conversation
reopen-a-conversation = Reopen a conversation
opened-this-again = { $name } opened this again
marked-this-as-done = { $name } marked this as done
choose-a-time-in-the-future = Choose a time in the future, at most a year from now.
is-back-from-snooze = { $contact_name } is back from snooze
the-snooze-ended = The snooze ended
choose-someone-who-may-enter = Choose someone who may enter this account.

## Website

unread-heading = Unread { $heading }
