## Answers

that-looked-like-a-secret = That looked like a secret, so it was hidden from the chat and from the AI.
that-approval-had-expired-so-nothing = That approval had expired, so nothing was done. Ask again if you still want it.
of-course-pick-a-module = Of course. Pick a module from the checklist whenever you like. I'm here if you want a hand.
open-the-modules = Open the modules
pick-from-this-list = Pick from this list.
is-added-and-is-invited = **{ $name }** is added, and { $email } is invited to finish its set-up. Its People page shows how the invitation stands.
is-added-step-inside-to-set = **{ $name }** is added. Step inside to set up its modules, or write “Set up { $name }” to do it from here.
enter-account = Enter { $account }

## Business

your-businesss-details-are-saved = Your business's details are saved
your-assistant-is-on-and-answers = Your assistant is on, and answers new messages from now.
choose-when-it-answers-and-what = Choose when it answers and what it may do
your-assistant-stays-off-you = Your assistant stays off. You can try it and switch it on at any time.
open-the-assistants-page = Open the assistant's page
you-as-a-customer = **You, as a customer:** { $asked }
your-assistant-reply = **Your assistant:** { $reply }

## Business cards

do-you-have-a-website = Do you have a website?
i-read-it-for-your-hours = I read it for your hours, services and prices, and you check what I found.
read-it = Read it
i-have-none = I have none
i-read-correct-what-is-wrong = I read { $pages }. Correct what is wrong, and fill in what is missing.
your-booking-page-your-chat = Your booking page, your chat and your assistant all use these.
is-this-your-business = Is this your business?
tell-me-about-your-business = Tell me about your business
save = Save
skip-for-now = Skip for now
try-your-assistant = Try your assistant
play-a-customer-and-see = Play a customer, and see what they would get. Nothing is really sent, booked or kept.
go-on-or-switch-it-on = Go on, or switch it on
once-it-is-on-it-answers = Once it is on, it answers customers and books them by itself.
send = Send
switch-it-on = Switch it on
not-now = Not now

## Cards

show-me-how-it-stands = Show me how it stands
ill-look-around-myself = I'll look around myself
set-everything-up = Set everything up
ill-do-it-myself = I'll do it myself
how-would-you-like-to-start = How would you like to start?
untick-what-you-do-not-use = Untick what you do not use. You can add it later.
tick-each-one-that-you = Tick each one that you use, or none. You can add the others later.
tick-the-messages-to-send = These go to your customers by themselves. Tick the ones that you want.
which-of-these-do-you = Which of these do you use?
continue = Continue
someone-else-has-this = Someone else has this
change = Change
the-change = Change
leave-it-as-it-is = Leave it as it is
no-key-yet = No key yet
i-dont-use-this = I don't use this
sign-in-at-and-allow = Sign in at { $provider } and allow access. I go on by myself once you have.
taken-from-your-message = Taken from your message
switch-on = Switch on
connect = Connect
do-it-now = Do it now
check-again = Check again
change-the-connection = Change the connection
finish-setting-up = Finish setting up { $name }
these-are-filled-in-for-you = These are filled in for you. Change them now or at any time.
name-settings = { $name } settings
ask-someone-else-to-connect = Ask someone else to connect { $name }
make-the-link = Make the link
you-get-a-link-to-send = You get a link to send them. It opens this one card, with no sign-in.
add-your-first-agency = Add your first agency
create-agency = Create agency
add-your-first-client = Add your first client
create-client = Create client
yours-which-they-can-never = Yours, which they can never read
each-client-connects-its-own = Each client connects its own
whose-key = Whose key
future-clients-get-it-too = Future clients get it too. You see what changes before anything does.
to-choose-among-your-clients = {" "}To choose among your clients, use the module's page.
leave-out = Leave out
let-them-change-its-settings = Let them change its settings
also-give-it-to-those = Also give it to those whose plan lacks it
deploy-to-your-clients = Deploy { $module } to your clients?
preview = Preview
this-is-real-it-goes = This is real: it goes through { $module }.
approve = Approve
decline = Decline
change-number = Change { $number }
check-this-one = Check this one.

## Chat

use-1-to-printable-characters = Use 1 to { $most } printable characters.
only-an-admin-can-set = Only an admin can set modules up.
this-message-is-empty-type = This message is empty. Type something first.
a-message-takes-1-to-characters = A message takes 1 to { $most } characters, not { $length }.
that-card-is-not-open = That card is not open: it was answered or replaced.
this-card-takes-a-choice = This card takes a choice, not values.
send-values-or-a-choice = Send values or a choice.
this-card-does-not-offer = This card does not offer that.

## Connect

it-is-not-part-of-this-accounts = **{ $name }**: { $summary } It is not part of this account's plan yet.
ask-for-it = Ask for it
your-chat-has-a-page =
    Your chat has a page of its own: { $url }

    To put it on your website too, paste this into its pages:

    ```
    { $tag }
    ```
get-the-qr-code-and-a-contact = Get the QR code and a contact form
customers-can-book-at = Customers can book at { $url }
get-its-qr-code = Get its QR code

## Guide

now-your-first-agency-give = Now your first agency, which may be your own. Give it a name, and choose its modules.
go-to-your-workspace = Go to your workspace

## Handler

something-went-wrong-on-our = Something went wrong on our side. Please try that again.

## Handoff

send-the-link-to-it-works = Send the link to { $who }. It works until { $until }, and I'll tell you here once **{ $name }** is connected.
see-or-revoke-the-link = See or revoke the link
nothing-was-changed = nothing was changed
it-is-not-connected = it is not connected
the-link-for-has-expired = The link for { $module } has expired or was withdrawn, and { $rest }.

## Help

here-it-is = Here it is.
no-problem-that-can-wait = No problem, that can wait.
open-the-page = Open the page
i-can-take-you-through = { $nothing } I can take you through the set-up. Choose on the card.

## Listen

webhook-url-url = Webhook URL: `{ $url }`
verify-token-token = Verify token: `{ $token }`
once-that-is-done-for-send = Once that is done for **{ $name }**, send it a message now
is-set-to-deliver-here = **{ $name }** is set to deliver here. Send it a message now
from-your-own-phone-the-checklist = { $opening }, from your own phone. The checklist says “{ $flag }” until one reaches the inbox.
this-servers-address-is-not-a-public = This server's address is not a public https one, so a real provider cannot reach it.

## Model

the-concierge-stopped-after-steps = The concierge stopped after { $most } steps. Tell it how to go on.
the-concierge-broke-off-its-reply = The concierge broke off its reply to go on with the card. Ask again if you need to.
sorry-i-couldnt-answer-that-one = Sorry, I couldn't answer that one. Try putting it another way, or go on with the checklist.
that-reply-was-cut-short = That reply was cut short.
stopped = Stopped.
for-platform-admins = For platform admins: { $reason } { $fix }

## Pasted

i-have-put-that-into = I have put that into the card. Fill in anything that is left, then press Connect.

## Repair

is-working-again-with-name = { $name } is working again.
is-working-again = **{ $name }** is working again.
open-the-module = Open the module

## Results

done-title = Done: { $title }
open-people = Open People

## Slack

your-message-seems-to-hold = Your message seems to hold a secret. I kept it from the AI and from our log, but Slack still has it: please delete the message.
this-is-too-long-to-show = This is too long to show here in full. Read and answer it in the browser.
sign-in-and-connect = Sign in and connect
fill-this-in-on-our = Fill this in on our secure page, so that no secret passes through Slack.
open-the-secure-page = Open the secure page
answered = Answered
this-card-is-filled-in-on-its = This card is filled in on its secure page, not in Slack.
before-i-can-help-sign = Before I can help, sign in and confirm that this Slack identity is yours.
sign-in-and-link = Sign in and link
you-are-in-as = You are in { $account } as { $name }.
in-the-account = In { $account }
card-open-until = Open until { $when }.
slack-link-works-once = The link works once, for { $minutes } minutes. Do not pass it on.
you-could-write = You could write: “{ $suggestions }”
slack-commands = Write “{ $switch }” for another account, or “{ $unlink }” to stop using Slack for this.
slack-switch = switch
slack-switch-to = switch to
slack-unlink = unlink
slack-would-not-take-my = Slack would not take my last message. You can read it in the browser.
open-the-chat = Open the chat
pick-an-account = Pick an account
you-wrote-elsewhere = You wrote elsewhere: { $reason }
see-all = See all
import-contacts = Import contacts
import-clients-label = Import clients
percent-set-up-account = { $percent }% set up: { $account }
open-a-module = Open a module
someone = Someone
ill-answer-in-a-direct = I'll answer in a direct message.
this-slack-identity-no-longer = This Slack identity no longer acts as you. Write to me to link it again.
that-belongs-to-another-account = That belongs to another account. Write “switch” to go back to it.

## Todo

pick-from-the-checklist-once = { $reason } Pick { $name } from the checklist once that is done.

## Trial

has-nothing-to-try-at-present = { $name } has nothing to try at present.
a-test-from = A test from { $account }
this-is-a-test-from = This is a test from { $account }, sent through { $name }.
a-test-payment-to = A test payment to { $account }
done = Done.
open-the-payment-page = Open the payment page

## Words

hello-ask-me-about-customers = Hello! Ask me about customers, appointments or anything else here. An admin sets up **{ $account }**.
welcome-to-your-platform-two = Welcome to your platform! Two steps get you going: an AI key, so that I can talk freely, and your first agency.
welcome-to-account = Welcome to **{ $account }**!
there-is-nothing-to-set = There is nothing to set up yet. Modules show here once they are part of this account's plan.
everything-is-live = Everything is live.
the-connection-to-needs-their = The connection to { $down } needs their attention.
your-agency-provides-so-there = Your agency provides { $shared }, so there is nothing for you to connect there.{ $rest }
guided-mode-no-ai-model = Guided mode: no AI model is connected, so the concierge follows a fixed checklist.
guided-mode-the-ai-model = Guided mode: the AI model is not answering. Set-up goes on with the same cards.
guided-mode-this-account-has-used = Guided mode: this account has used today's AI allowance. Set-up goes on with the same cards.
needs-attention-its-provider-refused = **{ $name }** needs attention: its provider refused what is saved.
is-saved-but-nothing-has-proved = **{ $name }** is saved, but nothing has proved it yet. Let's try it again.
with-a-key-for-i = With a key for **{ $name }**, I can answer questions here and in every account. It can also wait.
did-not-take-the-change = { $name } did not take the change, and goes on as before
is-connected-but-not-working = { $name } is connected, but not working yet
is-live-your-agency-provides = { $name } is live: your agency provides it
is-live-with-one-step = { $name } is live, with one step left out: “{ $waiver_label }”
name-is-live-proof = { $name } is live: { $proof }
name-is-live = { $name } is live
is-not-connected = { $name } is not connected
is-saved-but-could-not-be-verified = { $name } is saved, but could not be verified
is-put-off = { $name } is put off
is-not-needed-here = { $name } is not needed here
is-not-set-up = { $name } is not set up
is-not-part-of-this-accounts = { $name } is not part of this account's plan
in-guided-mode-the-card = In guided mode, the card will take you on: **{ $title }**
open = Open
status-open = Open
here-is-what-you-need =
    Here is what you need for **{ $title }**.{ $found }

    Then fill in the card, or skip it for now.
any-of-the-other = any of the other { $count }
thats-all-for-now-pick = That's all for now. Pick { $left } from the checklist whenever you are ready.
thats-all-for-now-write = That's all for now. Write “Set up { $account }” when you are ready for { $left }.
thats-all-for-now-waits = That's all for now. **{ $account }** waits for someone to connect { $awaited }.
thats-all-for-now-ill = That's all for now. I'll go on when someone has connected { $awaited }.
thats-all-you-can-do-here = That's all you can do here. The checklist shows what { $held_up } must wait for.
your-platform-is-ready = Your platform is ready.
thats-all-for-the-rest = That's all for **{ $account }**. The rest needs mending in the agency's own modules.
thats-all-you-can-do = That's all you can do here. The rest is up to your agency.
is-100-live-every-module-was = **{ $account }** is 100% live. Every module was checked.
is-100-live-every-module = **{ $account }** is 100% live. Every module was proved with its provider.
provided-by-your-agency = Provided by your agency
