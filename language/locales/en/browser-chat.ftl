## Cards

ui-logo-found = The logo that was found
ui-checking = Checking…
ui-saving = Saving…
ui-opens-new-window = (opens a new window)
ui-field-needed = This one is needed to go on.
# Above a card's title: the account that the card is about.
ui-in-account = In { $name }
ui-secrets-are-safe = Secrets typed here are stored encrypted, and the AI never sees them.
ui-card-expires = Nothing happens until you answer. Expires { $time }.
# $saved says that a key is saved, such as “Saved, ends in 1234”.
ui-field-saved = { $saved }. Leave empty to keep it.
ui-where-to-find = Where to find it
# What a Copy button copies: it is the $what of ui-copy-what.
ui-text-to-paste = the text to paste
ui-optional = Optional
ui-choose = Choose…

## Why a check failed

ui-cause-not-accepted = Not accepted
# Of a key.
ui-cause-expired = Expired
ui-cause-wrong-kind = Wrong kind of key
ui-cause-wrong-id = Wrong ID
ui-cause-permission = A permission is missing
ui-cause-billing = Billing problem at the provider
ui-cause-busy = The provider is busy
ui-cause-unreachable = Could not reach the provider
ui-cause-unexpected = Unexpected reply

## The checklist. A module is “live” once it is connected and works.

ui-flag-test-mode = Test mode
ui-flag-not-receiving = Not receiving yet
ui-flag-unreachable = Cannot be reached from the internet
ui-flag-not-on-site = Not seen on your site yet
ui-flag-no-email = Confirmations are not emailed until an email module is live
ui-module-to-set-up = To set up
ui-module-live = Live
ui-module-unproved = Saved, not yet proved
ui-module-failing = Needs a fix
ui-module-skipped = Skipped for now
ui-not-needed = Not needed
ui-module-locked = Not in your plan
ui-module-waiting = Waiting
ui-module-not-working = Not working yet
ui-set-up-progress = Set-up progress
ui-checklist = Checklist
ui-your-set-up = Your set-up
ui-your-own-set-up = Your own set-up, not the client's
ui-set-up-again = Run set-up again
ui-waiting-for = Waiting for { $who }
ui-waiting-for-someone = Waiting for someone else
ui-you-chose = You chose “{ $choice }”
ui-use-as-is = Use it as it is
# The person has asked for this module.
ui-module-requested = Requested
# On a module that a bigger plan has.
ui-module-upgrade = Upgrade
ui-steps-done = { $done } of { $total } done
ui-modules-live = { $done } of { $total } live
ui-no-modules = No modules to set up
ui-on-site-since = On { $site } since { $date }
ui-module-provided = Provided for you
ui-task-done = Done
ui-task-to-do = To do

## The conversation with the concierge

ui-message = Message
ui-ask-placeholder = Ask a question…
# A button: stops a reply that is being written, or a follow-up that is due.
ui-stop = Stop
ui-send = Send
ui-message-too-long = A message holds up to { $most } characters. Shorten this one by { $excess }.
ui-too-long-to-send = That is too long to send: the limit is 64 KiB.
ui-show-earlier = Show earlier messages
# This and the next: what became of a card.
ui-card-sent = Sent
ui-card-approved = Approved
ui-card-declined = Declined
ui-card-skipped = Skipped
ui-card-expired = Expired
ui-card-set-aside = Left for later
ui-card-done = Done
ui-card-closed = Closed
# Read out before the person's own message.
ui-you-said = You:
ui-see-all = See all
ui-one-is-live = { $name } is live
ui-several-are-live =
    { $count ->
        [one] { $count } module is live
       *[other] { $count } modules are live
    }
ui-what-was-proved = What was proved
ui-link-closed = This link is no longer open.
# What a Copy button copies: it is the $what of ui-copy-what.
ui-the-link = the link
ui-see-or-revoke = See or revoke the link
ui-import-contacts = Import contacts
ui-import-clients = Import clients
ui-import-file = Import a file
# A button: do not import the file after all.
ui-import-leave = Leave the file
ui-import-admins-only = Only an admin can import a file.
ui-import-in-workspace = Files are imported in the workspace, under Contacts.
ui-import-one-file = Drop one file at a time.
ui-import-lists-only = The chat takes only lists to import: a CSV, Excel or vCard file.
ui-import-preview-first = You see what it holds before anything is saved.
ui-concierge = Concierge
ui-guided-mode = Guided mode
ui-guided-mode-means = Step by step, with no AI model.
ui-chat-reconnecting = Reconnecting… Nothing is lost.
ui-sign-in-again = Sign in again
ui-chat-closed = This conversation has been closed.
ui-form-waiting = A form is waiting above the message box: { $title }
ui-checking-provider = Checking with the provider…
ui-is-typing = { $name } is typing…
# In place of a key that was typed into the chat.
ui-secret-hidden = secret hidden
ui-things-to-ask = Things to ask
ui-conversation = Conversation
ui-chat = Chat

## The set-up widget on an agency's own site

ui-try-again = Try again
ui-widget-cannot-open = The set-up cannot open
ui-close = Close
# A verb: the button that opens the widget.
ui-widget-button = Set up
# $why is a sentence.
ui-widget-no-token = This site gave no token for the set-up. { $why }
ui-widget-token-late = It did not answer in time.
ui-widget-token-wrong = Its answer was not the token from createEmbedSession.
ui-connect = Connect
ui-module-asked-for = You have asked for it. It joins your checklist once it is granted.
ui-module-ask = Ask for it
ui-revoke-link = Revoke the link
ui-link-revoked = The link no longer works.
ui-window-blocked = Your browser blocked the window.
ui-open-it-here = Open it here
ui-server-unreachable = The server could not be reached. Check your connection.
ui-widget-token-expired = The token that this site gave has expired, or is not valid. Reload the page to get a new one.
