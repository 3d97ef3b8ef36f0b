## Accounts

a-client-cannot-have-accounts = A client cannot have accounts below it.
by-email = by email
by-link = by link
by-a-link-from-its-people = by a link from its People page, since no email module is live
plan = Plan
default-plan = Default plan
blueprint = Blueprint
website = Website
invited-as-its-admin = Invited as its admin
external-id = External id
no-modules-label = No modules
its-blueprint-does-nothing-until = Its blueprint does nothing until it has a plan.
you-already-have-one-with-this-name = You already have one with this name.
another-account-here-already-has-this-external = Another account here already has this external id.
no-modules = no modules
the-plan-plan = the plan { $plan }
the-plan-plus = the plan { $plan }, plus { $direct }
created-with-with = Created with { $with }
the-active-account-cannot-be-deleted = The active account cannot be deleted. Do it from the account above.
of-them-pay-its-own = { $payers } of them pay its own Stripe account, and are charged until they are cancelled there.
account = Account
goes-with-it = Goes with it
its-subscription = Its subscription
is-cancelled = Is cancelled.
its-open-payment-page = Its open payment page
is-closed-if-it-was = Is closed. If it was just paid, that subscription is cancelled.
its-clients = Its clients
effect = Effect
its-modules-keys-and-conversations = Its modules, keys and conversations are deleted for good. Only its history is kept.
this-is-not-the-accounts = This is not the account's name, so nothing was deleted.
deleted = Deleted
deleted-with-with = Deleted with { $with }
gains = Gains
loses = Loses
keeps-by-its-plan = Keeps by its plan
money-label = Money
changes = Changes
none = None
added = Added
added-on = Added
removed = Removed
now-has-only-by-its-plan = Now has only by its plan:
your-agency-does-not-have = Your agency does not have { $missing }, so it cannot pass that on.
exported-accounts = Exported { $accounts }
exported-contacts =
    { $count ->
        [one] Exported 1 contact
       *[other] Exported { $count } contacts
    }
was-before = Was { $before }
its-people-and-api-tokens-and = Its people and API tokens, and those of its clients,
its-people-and-api-tokens = Its people and API tokens
suspend-this-account = Suspend this account
are-locked-out-at-once = are locked out at once. Nothing is deleted.
resume-this-account = Resume this account
can-enter-again = can enter again.
its-subscription-goes-on-and-it-cannot = Its subscription goes on, and it cannot cancel while it is locked out. Pause or cancel it in Stripe.
of-its-clients-pay-it-through = { $payers } of its clients pay it through Stripe, and go on paying.
resumed = Resumed
suspended = Suspended

## Agents

no-ai-module-is-live = No AI module is live in this account. An admin can connect one.
these-instructions-come-from-your-agency = These instructions come from your agency, so only they can delete them.
the-usual-instructions-cannot-be-deleted = The usual instructions cannot be deleted. Make others the usual ones first.
delete-these-ai-instructions = Delete these AI instructions
they-are-deleted-and-the-usual = They are deleted, and the usual instructions are used on their channels.
these-instructions-are-the-accounts = These instructions are the account's own.
an-account-can-have-sets = An account can have { $most } sets of AI instructions at most.
one-set-of-instructions-must = One set of instructions must be the usual one. Make another the usual one.
use-the-slugs-of-channels = Use the slugs of channels: { $known }.
this-accounts-ai-provider-does = This account's AI provider does not offer it. Its models include { $examples }.

## Approvals

only-a-person-who-is-signed = Only a person who is signed in can answer this.
this-was-answered-already-or-has-expired = This was answered already, or has expired.
what-actions-for-token-name = { $what } { $actions }, for { $token_name }
approved = Approved
declined = Declined
approvals-are-waiting-already-have = { $most } approvals are waiting already. Have those answered first.

## Audit

this-is-before-the-start = This is before the start. Choose a later day.
enter-a-day-such-as = Enter a day such as 2026-12-25, or a time such as 2026-12-25T09:00:00Z.

## Billing

could-not-cancel-a-subscription = Could not cancel { $id }, a subscription of { $name }. Cancel it in Stripe. { $reason }
a-subscription-needs-cancelling = A subscription needs cancelling
this-account-already-subscribes-to-this-plan = This account already subscribes to this plan.
your-payment-has-just-come = Your payment has just come in, and your plan changes in a moment. There is no need to pay again.
plan-at-label = { $plan }, at { $label }
this-account-has-no-subscription = This account has no subscription.
could-not-reach-a-payment = { $account } could not reach a payment page. { $reason }
payments-cannot-be-taken-just = Payments cannot be taken just now. Try again later, or tell whoever provides this account.
this-price-is-paid-once = This price is paid once. Choose a recurring one.
this-price-depends-on-use = This price depends on use. Choose one with a flat amount.
this-price-is-archived-in-stripe = This price is archived in Stripe. Choose an active one.
enter-a-currency-such-as = Enter a currency, such as USD.
this-stripe-module-cannot-make = This Stripe module cannot make prices.
stripe-allows-a-trial-of-days = Stripe allows a trial of { $most } days at most.
give-a-price-or-a-price = Give a price or a price id, not both.
already-has-this-price = { $name } already has this price.
not-on-sale = not on sale
that-is-a-products-id = That is a product's id. Open the product in Stripe, and copy its price's id.
that-is-a-key-copy = That is a key. Copy the price's id, which starts with price_.
the-first-payment-for-a-plan = The first payment for a plan failed. Buy the plan again to get it.
the-overdue-payment-was-made = The overdue payment was made.
a-payment-failed-the-plan = A payment failed. The plan stays until { $when }.
a-payment-failed = A payment failed
another-replaces-it = another replaces it
its-plan-was-deleted = its plan was deleted
cancelling-a-subscription-since = Cancelling a subscription, since { $why }.
granted-the-plan = Granted the plan { $plan }.
the-subscription-is-no-longer = The subscription is no longer paid. The plan was set by hand, so it stays.
it-is-not-paid-for = it is not paid for
its-subscription-ended = its subscription ended
the-plan-was-withdrawn-since = The plan { $lost } was withdrawn, since { $why }. Nothing was deleted.
your-plan-has-ended = Your plan has ended
manage-the-payments-of-here =
    { $news }

    Manage the payments of { $buyer } here:
    { $url }
give-the-plan-a-price = Give the plan a price first.
connect-an-email-module-first = Connect an email module first, since people prove their address when they sign up.
let-strangers-sign-up = let strangers sign up
lifted = Lifted
deleted-since-it-signed-up = Deleted, since it signed up { $days_to_pay } days ago and never paid.
nobody-can-sign-up-with-this-link = Nobody can sign up with this link at present. Ask whoever gave it to you.
we-have-sent-this-address = We have sent this address several links today. Use one of those: it may be in your spam folder.
too-many-people-are-signing = Too many people are signing up just now. Try again tomorrow.
open-this-link-to-choose =
    Open this link to choose a password and finish signing up:

    { $url }

    It works once, for a day. If you did not ask for it, ignore it: nothing has been made.
you-have-signed-up-before =
    You have signed up before. To go on with that account instead, sign in here:

    { $url }
finish-signing-up-with = Finish signing up with { $brand }
signed-up-for = { $email } signed up for { $plan }.
your-restricted-stripe-key-may = Your restricted Stripe key may not read invoices, so a bank debit that fails goes unnoticed. Edit it at https://dashboard.stripe.com/apikeys and set Invoices to Read.
could-not-read-the-subscription = Could not read the subscription of { $buyer }. { $reason }

## Blueprints

take-clients-off-their-blueprint = Take clients off their blueprint
put-clients-on = Put clients on { $name }
nothing-changes-they-are-all = Nothing changes: they are all there already.
now-on-left = Now on { $left }
switched-on-for-them = Switched on for them
plan-lacks-slug = Plan lacks { $slug }
it-holds-at-once-what = It holds at once. What they set themselves stays, and you can undo this.
who-put-on-name = { $who } put on { $name }
no-blueprint = no blueprint
nobody-they-have-all-moved = Nobody: they have all moved since.
undo-this-change = Undo this change
go-back = Go back
the-instructions-agent = The instructions “{ $agent }”
is-each-clients-own-so-a-blueprint = “{ $label }” is each client's own, so a blueprint cannot hold it.
each-client-connects-or-you = Each client connects { $module }, or you deploy it.
stop-at-once-with-their = { $on } stop at once, with their public pages, except where you deploy them or a client switched them on itself.
delete-this-blueprint = Delete this blueprint
sign-up-links = Sign-up links
whoever-signs-up-for-will = Whoever signs up for { $links } will start with nothing set up.
its-clients-keep-what-they = Its clients keep what they set themselves, and go back to your agency's values for the rest. This cannot be undone.
something-that-looks-like-a-key = something that looks like a key
a-phone-number-an-email = a phone number, an email address or a link
the-clients-own-details-or-someones = the client's own details, or someone's name
what-it-has-why = { $what }: it has { $why }.
an-agency-can-have-blueprints = An agency can have { $most } blueprints at most.
another-blueprint-has-this-name = Another blueprint has this name.

## Brand

enter-a-domain-such-as = Enter a domain, such as app.example.com.
this-is-the-servers-own = This is the server's own address. Enter a domain of yours.
choose-a-png-jpeg-or-webp = Choose a PNG, JPEG or WebP file.
type-and-size = { $media_type }, { $size } KiB
this-file-is-too-large = This file is too large. Choose one of at most { $most } KiB.
only-an-agency-has-a-brand = Only an agency has a brand. Switch to the agency first.
enter-your-domain-under-brand = Enter your domain under Brand first.
no-txt-record-yet = no TXT record yet
a-txt-record-with-another = a TXT record with another value
has-give-it-the-value = { $name } has { $what }. Give it the value { $value }. A change to the DNS can take an hour to show.
people-sign-in-there-so-only = People sign in there, so only a person can set it, under Brand.
all-your-clients-see-this = All your clients see this.
colour = Colour
domain = Domain
is-already-in-use-choose = { $domain } is already in use. Choose another domain, or prove that it is yours.

## Business

label-until-now = { $label } until now
name-was-old = { $name } (was { $old })
no-change = no change

## Changes

has-finished-its-set-up = { $account } has finished its set-up, with { $modules } live
this-sign-in-has-ended = This sign-in has ended: the { $noun } was connected to another account here, or its app was removed or replaced. Connect it again, or ask whoever provides this service.
this-account-does-not-offer = This { $module } account does not offer what was chosen for “{ $label }”, so that is back at its default.

## Concierge model

choose-a-model-that-calls = Choose a model that calls tools. On a server of your own, use a chat template that lists them: llama-server needs --jinja, and vLLM --enable-auto-tool-choice.
put-a-key-that-may = Put a key that may run this model in FEEDBACK_OS_LLM_API_KEY or, without that setting, in the platform's AI module.
add-credit-or-raise-the-spending = Add credit, or raise the spending limit, at the model's provider.
check-feedback-os-llm-model = Check FEEDBACK_OS_LLM_MODEL and FEEDBACK_OS_LLM_BASE_URL or, without those settings, the model in the platform's AI module.
wait-a-little-if-it-goes = Wait a little. If it goes on, raise the rate limit at the model's provider.
check-that-the-models-server = Check that the model's server runs and that this one can reach it (FEEDBACK_OS_LLM_BASE_URL). If it is only slow, raise FEEDBACK_OS_LLM_TIMEOUT and FEEDBACK_OS_LLM_TOTAL_TIMEOUT.
check-that-the-model-takes = Check that the model takes tools, and has room for at least 16,000 tokens.
check-that-feedback-os-llm = Check that FEEDBACK_OS_LLM_BASE_URL leads to a model's API, or choose another model.
the-model-had-not-answered = The model had not answered when the next card was due, so the card came without it.
choose-a-faster-model-or-let = Choose a faster model, or let cards wait longer with FEEDBACK_OS_LLM_CARD_WAIT.

## Deployment

more-more = { $more } more
keep-their-own-settings = Keep their own settings
own-settings-kept-but-ignored = Own settings kept, but ignored
own-settings-kept-and-used = Own settings kept, and used if they may change them
deployed-to = Deployed to
may-change-its-settings = May change its settings
gain-it = Will get it
no-client-gains-or-loses = No client gains or loses it
lose-it = Will lose it
must-bring-a-key = Must bring a key
not-in-their-plan-so-get = Not in their plan, so get nothing
become-entitled = Added to the modules of
no-longer-entitled = Taken from the modules of
keep-their-own-connection = Keep their own connection
no-value-for-business = No value for business.{ $missing }
money-that-clients-take-will = Money that clients take will go to your { $name } account, not theirs.
clients-bookings-will-go-into = Clients' bookings will go into your { $name } calendar, not theirs.
your-connection-is-not-live = Your { $name } connection is not live, so theirs will not be until it is.
choose-at-least-one-client = Choose at least one client, with deployTo: selected.
clients-can-be-left-out = Clients can be left out only with deployTo: all.
a-mailbox-holds-one-businesss = A mailbox holds one business's mail, so each client connects its own.
connect-before-you-share-it-or-let = Connect { $module } before you share it, or let each client bring its own key.
stop-deploying = Stop deploying
deploy = Deploy
dry-run = {" "}(dry run)
for-a-client-can-be-given = For { $module }, a client can be given { $names }.
you-connected-by-signing-in-which = You connected { $module } by signing in, which covers only your own. Let each client press Connect.
this-is-for-an-agency = This is for an agency and its clients. Enter the agency first.
your-agency-only = Your agency only
all-clients = All clients
all-clients-but = All clients except { $count }
switched-on-for-them-phrase = switched on for them
to-switch-on-themselves = to switch on themselves
with-your-key = with your key
with-their-own-key = with their own key
they-may = they may
they-cannot = they cannot
of-them-may = { $count } of them may
whom-how-who-may-change = { $whom }, { $how }; { $who_may } change settings
this-deployment-was-already-undone = This deployment was already undone.
this-deployment-ended-when-the-module = This deployment ended when the module was uninstalled.
a-later-deployment-replaced-this-one = A later deployment replaced this one. Undo that first.
undo-the-deployment-of = Undo the deployment of { $module }
no-cap = no cap
cap-a-month = { $cap } a month
enter-a-year-and-a-month = Enter a year and a month, such as 2026-12.

## Embed

this-takes-a-token-from = This takes a token from createEmbedSession. Keep API tokens on your server.
this-token-belongs-to-another = This token belongs to another account than the one that this widget is for.
list-at-most-not = List at most { $most }, not { $count }.
an-agency-lists-the-widgets = An agency lists the widget's sites. Switch to the agency first.
is-not-a-sites-address-such = is not a site's address, such as https://portal.example.com.
must-start-with-https-unless = must start with https://, unless it is localhost.
the-widget-serves-an-agency = The widget serves an agency or a client. Name one in X-Account-Id.
the-set-up-widget = The set-up widget

## Failed jobs

failed-jobs-are-kept-for-the-whole = Failed jobs are kept for the whole platform. Enter the platform first.

## Fleet

admins-email = Admin's email
left-out-headings-rename = Left out: { $headings }. { $rename }
a-custom-value-needs-a-heading = A custom value needs a heading of up to 40 Latin letters and digits, starting with a letter.
two-columns-and-could-each = Two columns, “{ $heading }” and “{ $other_heading }”, could each be the { $what }. Say what each is, or leave one out.
say-which-column-has-the-clients = Say which column has the clients' names.
dry-run-new = Dry run: { $report } new, { $faults }
new-there-already = { $report } new, { $existing } there already
row-number-heading-what = Row { $number }, { $heading }: { $what }
a-clients-profile-holds-values = A client's profile holds { $most } values at most. Leave some columns out.
a-formulas-error-is-left = a formula's error is left out.
this-looks-like-a-row = This looks like a row of totals. Delete it.
there-is-no-blueprint-called = There is no blueprint called “{ $cell }”. Yours include { $known }.
only-the-first-address-is-kept = only the first address is kept.
that-country-is-not-known = that country is not known, so its local phone numbers will not be read.
create-it-on-the-plans = Create it on the Plans page first.
your-plans-include = Your plans include { $plans }.
there-is-no-plan-called = There is no plan called “{ $typed }”. { $advice }
row-repeats-row-and-is-skipped = Row { $row } repeats row { $other_row }, and is skipped.
row-has-the-same-with-different = Row { $row } has the same { $what } with different values. Keep one, or give each its own external id.
row-has-the-external-id = Row { $row } has the external id of “{ $renamed }”, so it exists already.
the-external-id-of-row = The external id of row { $row } was just taken. Try again.
row-has-no-plan-so-its-blueprint = Row { $row }: { $account } has no plan, so its blueprint does nothing yet.
row-pays-for-its-plan = Row { $row }: { $account } pays for its plan, so it keeps it.
choose-at-most-clients-at-a-time = Choose at most { $most } clients at a time.
choose-at-least-one-client-sentence = Choose at least one client.
give-this-or-accountids-not-both = Give this or accountIds, not both.
links-are-never-shown-in-chat = Links are never shown in chat. Download them on the Clients page.
no-email-module-is-live-connect = No email module is live. Connect one, or download the links on the Clients page.
there-is-nobody-to-invite = There is nobody to invite or remind.
as-a-file-of-links = As a file of links. Each invitation works for whoever opens it, and replaces an earlier one.
by-email-each-invitation-replaces = By email. Each invitation replaces an earlier one.
invite-or-remind-clients = Invite or remind clients
delivery = Delivery
invited-and-reminded-by = { $invited } invited and { $reminded } reminded, by { $what }
the-set-up-of-is-not-finished =
    The set-up of { $client } is not finished yet. Go on where you left off:

    { $url }
invited = Invited
reminded = Reminded
no-address = No address
skipped-set-up-already = Skipped: set up already
skipped-suspended = Skipped: suspended
and-more-more = and { $more } more

## Health

no-webhook-is-set-save = No webhook is set. Save its address first.
choose-among-chosen = Choose among { $chosen }.

## Help

run-it-and-they-are-given = { $sentence } Run it, and they are given the way there.
no-module-here-has-stopped = No module here has stopped at present.
it-is-not-part-of-this-accounts-plan = It is not part of this account's plan. An admin can ask for it on its page.
no-price = no price
you-are-on = You are on
no-other-plan-is-on-sale = No other plan is on sale to this account at present.
you-can-buy = You can buy { $offer } ({ $modules }): { $price }.
you-offer = You offer
its-page-is-for-admins = Its page is for admins, but you can ask for it in the chat.

## Hooks

tell-whoever-provides-this-service = Tell whoever provides this service. { $reason }
the-webhook-could-not-be-registered = The webhook could not be registered. { $refusal }
takes-no-messages-from-customers = { $module } takes no messages from customers.
your-agency-provides-and-its-webhook = Your agency provides { $module }, and its webhook.

## Marketplace

this-agency-does-not-have = This agency does not have { $name }, so it cannot pass that on. Request it first.
granted = Granted
the-catalog-is-curated-in-the-platforms = The catalog is curated in the platform's own account.
featured = , featured
name-shown-featured-in-place = { $name }: { $shown }{ $featured }, in place { $position }
is-already-part-of-this-accounts = { $module } is already part of this account's plan.
request-module = Request { $module }
those-who-provide-this-account = Those who provide this account are asked to add it to its plan.
asks-you-to-add-to-the-plan =
    { $asker } asks you to add { $module } to the plan of { $account }.

    Grant or decline it here:
    { $url }
account-asks-for-module = { $account } asks for { $module }

## Modules

done-of-total-live = { $done } of { $total } live
done-of-total-done = { $done } of { $total } done
first-agency = First agency
your-agency-sets-for = Your agency sets “{ $label }” for { $module }.
name-settings-of = Name settings of { $module }.
saved = Saved
this-link-no-longer-works = This link no longer works. Ask for a new one.
by-the-link-for = by the link for { $link }
values-sent-were-not-accepted = { $module }: values sent { $by } were not accepted
a-module-for-link = { $module }, to be connected by { $link }
this-link-was-used-or-withdrawn = This link was used or withdrawn, or has expired.
only-its-maker-can-see = Only its maker can see this link. You can revoke it and make another.
replace-the-connection-to = Replace the connection to
provided-by-the-agency = Provided by the agency
in-use-now = In use now
the-one-from-your-message = The one from your message
was-changed-while-it-was = { $module } was changed while it was being checked. Try again.
this-decides-where-a-secret = This decides where a secret goes, so only a person can set it.
a-secret-cannot-go-in-this-field = A secret cannot go in this field.
this-reference-is-unknown-or-has-expired = This reference is unknown or has expired.
a-reference-holds-only-in-its-own = A reference holds only in its own conversation.
pass-a-secret-reference-or-leave = Pass a [secret:…] reference, or leave it out to open the card.
has-no-operations = { $module } has no operations.
has-no-such-operation-it-has = { $module } has no such operation. It has { $known }.
through = Through
its-reason-reason = Its reason: { $reason }.
is-live-your-agency-provides-it = { $module } is live: your agency provides it.
is-live-disconnect-it-to-stop = { $name } is live. Disconnect it to stop using it.
is-connected-disconnect-it-to-stop = { $name } is connected. Disconnect it to stop using it.
your-agency-provides-so-this-is-up = Your agency provides { $module }, so this is up to them.
name-operation-not-done = { $name }: { $operation } not done
has-no-such-step-left = { $module } has no such step left to do.
use-as-it-is = Use { $name } as it is
not-done = Not done
no-longer-waived = no longer waived
your-agency-provides-so-only = Your agency provides { $module }, so only they can end it.
is-not-installed = { $module } is not installed.
it-sends-no-more-messages = It sends no more messages, and its settings are deleted.
its-public-pages-stop-working = Its public pages stop working, and its settings are deleted.
it-stops-working-here-and-its-saved = It stops working here, and its saved keys and settings are deleted. Nothing changes at the provider.
disconnect-module = Disconnect { $module }
ends-its-deployment-to = Ends its deployment to
connected-to = Connected to

## Notify

has-stopped-working = { $module } has stopped working
is-working-again-with-module = { $module } is working again
there-is-nothing-more-to-do = There is nothing more to do.
will-stop-working-on = { $module } will stop working on { $when }
its-key-expires-then-connect = Its key expires then. Connect it again with a new one before that.
send-more-invitations-today = send more invitations today

## Oauth

which-is-it = Which { $noun } is it?
that-was-not-on-the-list = That was not on the list. Press Connect again.
connects-by-signing-in-press = { $module } connects by signing in. Press Connect, or open the URL from startOauth.
has-no-sign-in-enter = { $module } has no sign-in. Enter its keys instead.
a-client-uses-the-app = A client uses the app of its agency. Register it in the agency's account.
this-belongs-to-one-connection = This belongs to one connection, not to the app.
remove-the-app = Remove the { $provider } app
stops-at-once-for = Stops at once for
everyone-who-connected-through-it-has-to = Everyone who connected { $module } through it has to connect again.
this-sign-in-began-in-another = This sign-in began in another browser, or this one keeps no cookies. Press Connect again.
this-sign-in-is-no-longer = This sign-in is no longer open. Press Connect again.

## People

no-clients = no clients
and-the-agencys-own-inbox = , and the agency's own inbox
not-the-agencys-own-inbox = , not the agency's own inbox
only-an-agency-member-is-given = Only an agency member is given clients. An admin enters them all.
name-at-most-clients = Name at most { $most } clients.
only-a-person-who-is-signed-in = Only a person who is signed in can act as someone else, not an API token.
a-platform-admin-cannot-be-impersonated = Nobody can act as a platform admin.
as-user-handle-reason = As { $user } ({ $handle }): { $reason }
you-are-not-acting-as = You are not acting as someone else.
ended-by-the-admin = Ended by the admin
is-already-a-user-of = { $email } is already a user of { $account }.
invitations-are-waiting-already-withdraw = { $most } invitations are waiting already. Withdraw some first.
you-are-invited-to-join =
    You are invited to join { $account }. Open this link to choose a password:

    { $url }

    It works once, for { $lifetime_in_days } days. If you did not expect it, ignore it.
your-invitation-to-from = Your invitation to { $account }, from { $brand }
your-invitation-to = Your invitation to { $brand }
invite-someone = Invite someone
role = Role
the-agencys-own-inbox = The agency's own inbox
hidden-from-them = Hidden from them
they-see-it = They see it
by-email-label = By email
no-email-is-sent-to-get = No email is sent. To get a link to pass on, press New link on the People page.
only-a-sign-in-with-an-email = Only a sign-in with an email address and a password can be joined to others.
this-service-cannot-send-email = This service cannot send email at present, so your accounts keep separate sign-ins.
links-were-sent-in-the-last = Links were sent in the last hour. Use one of those, or look in your spam folder.
open-this-link-to-use =
    Open this link to use one sign-in for your accounts:

    { $url }

    It works once, for an hour. If you did not ask for it, ignore it.
one-sign-in-for-your-accounts = One sign-in for your accounts
your-role-has-just-changed = Your role has just changed, so nothing was done.
in-this-account-the-role = In this account the role must be { $roles }.
that-is-not-your-password = That is not your password.
open-this-link-to-choose-a-new = Open this link to choose a new password for { $home }:
open-this-link-to-choose-a = Open this link to choose a new password:
it-works-once-for-an-hour = It works once, for an hour. If you did not ask for it, ignore it: your password stays as it is.
reset-your-password = Reset your { $brand } password
this-is-for-people-who = This is for people who sign in, not for API tokens.
do-this-in-your-own = Do this in your own account: leave X-Account-Id out.
now-called-name = Now called { $name }
language = Language
makes-small-changes-over-mcp = , makes small changes over MCP
revoke-this-api-token = Revoke this API token
it-stops-working-at-once = It stops working at once, as do the tokens, invitations and links made with it.
handle-from-label-to-other = { $handle }: from { $label } to { $other_label }
remove-this-person = Remove this person
they-are-signed-out-at-once = They are signed out at once. Their chats, and the invitations and links they made, go too.
api-tokens-that-stop-working = API tokens that stop working
this-is-the-accounts-last = This is the account's last admin. Make someone else an admin first.

## Plans

someone-pays-for-this-plan = Someone pays for this plan, so it cannot be deleted until their subscriptions are cancelled in Stripe. To stop new ones meanwhile, remove its price.
delete-this-plan = Delete this plan
modules-that-they-have-through = Modules that they have through this plan alone are locked, and keep their data.
plan-which-had-accounts = { $plan }, which had { $accounts }
a-client-has-no-plans = A client has no plans of its own. Enter its agency first.
on-will-pay-the-same = { $clients } on { $plan } will pay the same, and lose { $missing }.
a-plan-is-set-from = A plan is set from the account above. Enter that first.
will-go-on-paying-for-and-no = { $payers } will go on paying for { $plan }, and no longer have it. That subscription goes on until it is cancelled in Stripe.
change-the-plan-of-these = Change the plan of these accounts
no-plan = No plan
now-on-and-lose = Now on { $left }, and lose { $lost }
nobody-is-charged = Nobody is charged.
an-account-can-have-plans = An account can have { $most } plans at most.
another-plan-has-this-name = Another plan has this name.
this-agency-does-not-have-so = This agency does not have { $lacking }, so it cannot pass that on.
will-pay-the-same-for-less = { $accounts } will pay the same for less.
change-this-plan = Change this plan
create-a-plan = Create a plan
new-accounts = New accounts
start-on-it = Start on it

## Providers

outside-your-hours-or-on-a-day = outside your hours or on a day off
with-links-that-will-stop = with links that will stop working
still-booked-the-first-on = Still booked, { $trouble }: { $count }, the first on { $date }.
your-agency-shares-this-connection = Your agency shares this { $module } connection between its clients, and this person is in touch with another of them. Ask your agency to move the contact to you.
nobody-is-signed-in-for-this-connect = Nobody is signed in for this. Connect again.
is-slow-to-renew-the-sign = { $module } is slow to renew the sign-in. Try again in a few minutes.
no-email-can-be-written-to = No email can be written to that address.
no-email-module-is-live-any = No email module is live any more.
the-email-service-has-not-taken = The email service has not taken it so far.
the-email-service-refused-it = The email service refused it.
the-app-that-this-sign = The app that this sign-in went through was removed or replaced. Connect again.
register-one-on-this-modules-page-once = Register one on this module's page, once for every account.
register-one-on-this-modules-page = Register one on this module's page, once for you and all your clients.
register-one-on-this-modules = Register one on this module's page in the agency's account, once for all its clients.
ask-your-agency-to-register = Ask your agency to register one. After that, you only press Connect.
needs-an-app-at-and-none = { $module } needs an app at { $provider }, and none is registered yet. { $remedy }
it-may-have-gone-through = {" "}It may have gone through all the same, so look before you repeat it.
not-done-phrase = not done
cannot-be-run-on-the-connection = { $operation } cannot be run on the connection that your agency shares.
use-more-than-times-a-month = use { $module } more than { $trial_uses } times a month
this-account-has-reached-its-monthly = This account has reached its monthly cap for { $module }: { $uses }. Ask your agency to raise it.
connect-your-own-stripe-account = Connect your own Stripe account to sell plans.
stripe-could-not-be-told = Stripe could not be told where to report payments. Tell whoever provides this service.
save-your-webhook-signing-secret = Save your webhook signing secret in the Stripe module, so that payments can be heard of.
stripes-reply-could-not-be-read = Stripe's reply could not be read. Try again later.
is-not-connected-ask-an-admin = { $name } is not connected. Ask an admin to set it up.
no-module-is-connected-ask = No { $label } module is connected. Ask an admin to set one up.

## Slack

user-name-user-id-in-team = { $user_name } ({ $user_id }) in { $team_name }
that-slack-app-belongs-to-an-account = That Slack app belongs to an account that you cannot enter.
that-slack-app-has-been = That Slack app has been disconnected since.
and-the-accounts-below-it-that-you = , and the accounts below it that you may enter
link-your-slack-identity = Link your Slack identity
slack-user = Slack user
workspace = Workspace
will-act-as = Will act as
can-reach = Can reach
go-on-only-if-that-slack = Go on only if that Slack user is you, and you asked for this link yourself.

## State

someone-else = someone else
it-has-no-way-to-reach = It has no way to reach customers yet. Under Modules, connect email, texts or WhatsApp, or ask for one that your plan lacks.
it-needs-a-twilio-number = It needs a Twilio number that is this business's own. Connect one.
twilio-is-being-told-to-send = Twilio is being told to send this number's calls here.
whatsapp-has-to-approve-this-message-first = WhatsApp has to approve this message first, which can take a day.
whatsapp-has-to-approve-this-message = WhatsApp has to approve this message. { $reason }
whatsapp-has-not-approved-this-message-reword = WhatsApp has not approved this message. { $reason } Reword it, and it is asked again.
cannot-send-it-yet = { $module } cannot send it yet. { $reason }
your-agency-manages-this-accounts = Your agency manages this account's AI instructions.
saved-and-ending = { $saved }, ends { $ending }
no-module-slug = no module "{ $slug }"
no-such-module = no such module
there-is-the-catalog-has = There is { $which }. The catalog has { $modules }.
only-an-admin-of-an-account = Only an admin of an account above this one can do that.
the-clients-that-it-is-deployed = The clients that it is deployed to get this change too.
choose-from-1-to-accounts = Choose from 1 to { $most } accounts.
is-not-on-offer-at-present = { $module } is not on offer at present.
is-not-part-of-this-accounts-plan = { $module } is not part of this account's plan.
is-not-connected-yet-connect = { $module } is not connected yet. Connect it first.
your-agency-provides-and-manages = Your agency provides { $module }, and manages its connection.
did-not-answer-as-expected = { $name } did not answer as expected. Try again later.
your-agency-provides-and-its-connection = Your agency provides { $name }, and its connection needs their attention.
now-also-needs-what-you = { $module } now also needs: { $lacking }. What you saved before is kept.
needs-set-up = Needs set-up
live = Live
not-verified = Not verified
failing = Failing
skipped = Skipped
not-needed = Not needed
locked = Locked
waiting = Waiting
not-working-yet = Not working yet
kept-the-previous-values = ; kept the previous values
pays = Pays
on-trial = On trial
late = Late
signed-up-not-paying = Signed up, not paying
name-a-value-with-up = Name a value with up to 40 letters and digits, such as bookingUrl.
a-profile-holds-values-at-most = A profile holds { $most } values at most.
test-mode = Test mode
not-receiving-yet = Not receiving yet
cannot-be-reached-from-the-internet = Cannot be reached from the internet
not-seen-on-your-site = Not seen on your site yet
confirmations-need-email = Confirmations are not emailed until an email module is live
i-only-send = I only send
belonged-to-the-previous-connection = “{ $label }” belonged to the previous connection. Enter the new one.
i-do-without-it = I do without it
enter-your-time-zone-and-check = Enter your time zone and check your hours, so that customers are offered the right times.
enter-your-time-zone-so-that-nobody = Enter your time zone, so that nobody is written to at night.
your-agency-has-a-step = Your agency has a step left before { $module } works.
save-the-signing-secret-first = Save the signing secret first.
cannot-reach-this-server-at-whoever = { $module } cannot reach this server at { $public_url }. Whoever runs it must set FEEDBACK_OS_PUBLIC_URL to a public https address.
