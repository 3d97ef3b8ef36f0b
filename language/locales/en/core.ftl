## Sentences that several parts share

error-suspended = This account is suspended. Ask whoever provides it to resume it.
error-too-many =
    { $count ->
        [one] Too many requests. Try again in { $count } second.
       *[other] Too many requests. Try again in { $count } seconds.
    }
error-internal = Something went wrong on the server.
price-every-day =
    { $count ->
        [one] a day
       *[other] every { $count } days
    }
price-every-week =
    { $count ->
        [one] a week
       *[other] every { $count } weeks
    }
price-every-month =
    { $count ->
        [one] a month
       *[other] every { $count } months
    }
price-every-year =
    { $count ->
        [one] a year
       *[other] every { $count } years
    }
greeting-with-modules =
    { $count ->
        [one] Welcome to **{ $account }**! You have 1 module to connect: { $modules }. I can take you through it step by step, and check with each provider that it really works.
       *[other] Welcome to **{ $account }**! You have { $count } modules to connect: { $modules }. I can take you through it step by step, and check with each provider that it really works.
    }
greeting-with-many-modules = Welcome to **{ $account }**! You have { $count } modules to connect, though you may need only a few, so I'll ask which you use. I can take you through it step by step, and check with each provider that it really works.
live-so-far =
    { $count ->
        [one] So far, { $count } of { $total } is live.
       *[other] So far, { $count } of { $total } are live.
    }
# As in "Send the link to them".
them = them
create-a-new-account =
    { $tier ->
        [agency] Create a new agency
       *[subaccount] Create a new client
    }
delete-this-account =
    { $tier ->
        [agency] Delete this agency
       *[subaccount] Delete this client
    }
change-modules-of-account =
    { $tier ->
        [agency] Change the modules of this agency
       *[subaccount] Change the modules of this client
    }
change-plan-of-account =
    { $tier ->
        [agency] Change the plan of this agency
       *[subaccount] Change the plan of this client
    }
appointment-was-cancelled = The appointment on { $when } was cancelled. { $reminder }
appointment-was-confirmed = The appointment on { $when } was confirmed. { $reminder }
none-in-brackets = (none)
# Words that say nothing of what a question is about, with spaces between: "how", "the", "my" and their like.
help-common-words = how what the a
# Words, or their beginnings, by which a question asks what needs the person today.
help-words-of-need = need waiting urgent attention catch

## Account

platform = Platform
agency = Agency
client = Client

## Action

only-a-person-can-do = Only a person can do this, on its own page.
use-1-to-characters = Use 1 to { $most } characters.
this-key-was-already-used = This key was already used for a different request.
this-request-is-still-running = This request is still running, or was interrupted after it reached the provider. Its outcome is unknown, so it was not repeated.
the-input-holds-a-nul = The input holds a NUL character (\u0000), which cannot be stored.
this-is-required = This is required.
there-is-no-such-field-expected = There is no such field. Expected { $known }.
there-is-no-such-field = There is no such field. This takes none.
expected-expected = Expected { $expected }.
this-value-cannot-be-read = This value cannot be read.
a-list = a list
an-object = an object
a-whole-number = a whole number
part-of-this-was-hidden = Part of this was hidden in the chat because it looked like a secret, so nothing was saved. Type the whole value on its own page or card.
something-else = something else
you-were-given-some-clients = You were given some clients, and not the agency's own inbox. Enter a client first.
this-link-or-token-is-not-meant = This link or token is not meant for that.
only-can-do-this = Only { $who } can do this.
ways-to-sign-in-cannot = Ways to sign in cannot be made or changed while acting as someone else.
module = Module
conversation = Conversation
yes = Yes
no = No
this-form-was-sent-before = This form was sent before, so nothing was done again. Check what it did before you start afresh.

## Error


## Identity

this-token-or-sign-in-is-unknown = This token or sign-in is unknown, expired or revoked.
someone-with-a-link-from = Someone with a link from { $maker }
this-link-or-token-cannot = This link or token cannot act for another account.
this-persons-account-is-suspended = This person's account is suspended. Resume it first.
a-platform-admin-acting-as = { $actor }, a platform admin, acting as you
ended-by-itself-at = Ended by itself at { $when }
ended-with-the-sign-in-behind = Ended with the sign-in behind it
sign-in-or-reset-your-password = { $taken } Sign in, or reset your password.
choose-a-password-that-you = Choose a password that you have not used here before.
that-is-not-the-password = That is not the password that you were signed in with when you asked for this link.
none-of-your-other-accounts = None of your other accounts here has that password.
enter-a-fresh-code-for-each = Enter a fresh code for each of these sign-ins that has two-step sign-in, with commas between.
this-link-has-expired-was = This link has expired, was withdrawn or was already used. Sign in if you have used it, or ask for a new one.
use-to-characters = Use { $shortest } to { $longest } characters.
you-use-this-sign-in-for-other = You use this sign-in for other accounts too. To change it, sign in with your password at { $url }.
someone-with-this-email-address = Someone with this email address is already a user of this account.
that-email-address-and-password = That email address and password do not match.
two-step-sign-in-is-already = Two-step sign-in is already on. Turn it off first to use another app.
no-authenticator-app-is-being = No authenticator app is being set up.
two-step-sign-in-is-off = Two-step sign-in is off.
that-code-was-already-used = That code was already used. Wait for the next one.
that-code-is-not-right = That code is not right. Use the one that your app shows now.
that-code-is-not-right-or-recover = That code is not right. Use the one that your app shows now, or a recovery code that you have not used.

## Paging

use-a-number-from-1 = Use a number from 1 to { $most }.
pass-the-nextcursor-of-an-earlier = Pass the nextCursor of an earlier page, unchanged.

## Quota

until-its-first-payment-this-account = Until its first payment, this account cannot { $what }. Whoever provides it can lift that sooner.
have-more-than-clients = have more than { $trial_clients } clients
import-a-file-phrase = import a file

## Scope

platform-admin = Platform admin
agency-admin = Agency admin
agency-member = Agency member
admin = Admin
member = Member
a-member = a member
an-admin = an admin
an-agency-or-platform-admin = an agency or platform admin
a-platform-admin = a platform admin

## Spreadsheet

is-a-formulas-error-correct = { $cell } is a formula's error. Correct the formula, or empty the cell.
the-spreadsheet-turned-this-number = The spreadsheet turned this number into { $cell } and lost digits. Format the column as text, and type it again.
part-of-this-shows-as = Part of this shows as { $garbled }, since the file mixes encodings or is read in a wrong one. Choose its encoding, or type it again.
is-binary-and-no-spreadsheet = is binary (.{ $extension }), and no spreadsheet
is-binary-or-utf-16 = is binary or UTF-16, or has a control character in line { $at }
mixes-encodings-or-is-damaged = mixes encodings, or is damaged: line { $line } is not { $encoding }
this-file-choose-its-encoding = This file { $what }. Choose its encoding, or save it as .xlsx or CSV UTF-8.
the-file-is-not-utf = The file is not UTF-8. Read as { $encoding }, it has: { $shown }. If that is wrong, as it may be from a Mac, choose another encoding.
send-the-file-in-base64 = Send the file in base64.
this-file-is-damaged-save = This file is damaged. Save it again as .xlsx or CSV UTF-8.
this-is-an-old-excel = This is an old Excel workbook (.xls), or one with a password. Save it as .xlsx or CSV UTF-8.
that-encoding-is-not-known = That encoding is not known. Use a name such as windows-1252.
no-sheet-has-that-name = No sheet has that name. Choose among { $sheets }.
this-file-is-empty = This file is empty.
only-the-sheet-is-read = Only the sheet “{ $name }” is read, and not { $others }.
row-row-column = Row { $row }, { $column }
row-row = Row { $row }
this-file-is-larger-than = This file is larger than { $most } MiB. Split it.
this-row-has-more-than = This row has more than { $most } cells.
a-quote-opens-a-cell = A quote (") opens a cell here and is not closed where the cell ends. Close it, and double any quote inside the cell.
one-of-these-is-no-column = One of these is no column of the file. Name each by its heading, or as “Column C”.
two-columns-share-one-of-these = Two columns share one of these headings. Name each by its letter, as “Column C”.
this-file-has-no-contacts = This file has no contacts.
this-file-has-more-than = This file has more than { $most_rows } rows. Split it.
like-count-more = , like { $count } more,
row-has-fewer-cells-than = Row { $first }{ $others } has fewer cells than the header. Its last columns count as empty.
this-file-has-a-header = This file has a header, and no rows below it.
has-values-and-no-heading = { $heading } has values and no heading. Check how it is read.
row-is-empty-so-it-cannot = Row { $row } is empty, so it cannot be the header.
no-header-row-was-found = No header row was found with { $words }. Say what each column is.
row-is-taken-for-the-header = Row { $number } is taken for the header, and is not imported.
the-header-is-row-what = The header is row { $number }. What is above it is skipped.
keep-to-columns-not = Keep to { $most_columns } columns, not { $count }.
column-letter = Column { $letter }
this-row-has-another-separator = This row has another separator than the header, or is all in one cell.
this-row-has-more-cells = This row has more cells than the header. Put quotes round a value that holds the separator.
this-file-has-more-than-cards = This file has more than { $most } cards. Split it.
a-card-in-this-file = A card in this file is cut short, with no END:VCARD. Export the contacts again.
this-workbook-holds-more-than = This workbook holds more than { $most } MiB once it is unzipped. Save the one sheet as CSV UTF-8, or split it.
this-file-is-a-zip = This file is a zip archive, a damaged workbook, or one of another kind (.ods, .numbers). Unzip it, or save it as .xlsx or CSV UTF-8.

## Text

leave-out-control-characters = Leave out control characters.
fill-this-in = Fill this in.
use-at-most-characters-not = Use at most { $limit } characters, not { $length }.
enter-an-email-address-such = Enter an email address, such as name@example.com.
use-at-most-1000-characters = Use at most 1000 characters, not { $length }.
