## Lists that the server draws in the chat

rows-accounts = Accounts
rows-clients = Clients
rows-threads = Conversations
rows-contacts = Contacts
rows-appointments = Appointments
rows-deals = Deals
rows-free-times = Free times ({ $zone })
row-ours = We: { $text }
row-suspended = Suspended
row-live = { $working } of { $total } live

## What needs a person today

today = What needs you today
today-nothing = Nothing needs you just now
today-mine =
    { $count ->
        [one] 1 customer of yours is waiting for an answer
       *[other] { $count } customers of yours are waiting for an answer
    }
today-unassigned =
    { $count ->
        [one] 1 customer is waiting, and nobody has them yet
       *[other] { $count } customers are waiting, and nobody has them yet
    }
today-mentions =
    { $count ->
        [one] A colleague mentioned you in a note
       *[other] Colleagues mentioned you in { $count } conversations
    }
today-appointments =
    { $count ->
        [one] 1 appointment is still to come today: { $next }
       *[other] { $count } appointments are still to come today. The next: { $next }
    }
today-pending =
    { $count ->
        [one] 1 appointment needs confirming
       *[other] { $count } appointments need confirming
    }
today-stopped = { $name } has stopped working
today-requests =
    { $count ->
        [one] 1 request for a module needs an answer
       *[other] { $count } requests for modules need an answer
    }
today-failing-clients =
    { $count ->
        [one] 1 client has a module that has stopped working
       *[other] { $count } clients have a module that has stopped working
    }

## Things to ask in an empty chat, one on each line

suggest-member =
    Who is waiting for an answer?
    What is booked for tomorrow?
    Which times are free on Friday?
    How do I send a payment link?
suggest-granted =
    How do I switch to another account?
suggest-admin =
    What needs me today?
    Who is waiting for an answer?
    Invite a colleague
    What does a plan cost?
suggest-agency =
    Which clients are not live yet?
    Add a new client
    Make our brand colour navy
    Has a client asked for anything?
suggest-platform =
    Add a new agency
    Which plans do we sell?
    Has any background job failed?
suggest-widget =
    What is left to set up?
    Is my key safe?
suggest-guided-admin =
    How do I invite a colleague?
    Why has a module stopped working?
    How do I import contacts?
suggest-guided-member =
    What needs me today?
    How do I book an appointment?
    How do I send a payment link?

## The concierge's own words

chat-by-hand = { $title }: that is done on its own page.
chat-left-off-card = This could not be done yet, and is not on the card: { $titles }.
chat-invitation-not-sent = Nothing has reached them yet, since no email module is live. Press New link beside their name, and pass the link on.
chat-which-client = Several clients fit. Open the one that you mean
chat-no-help = I found nothing on that in the help.
chat-help-related = Related: { $titles }
chat-approve-several = Approve these { $count } changes?
chat-approved-several = Done: { $done } of { $count } changes
chat-open-client = Open { $name }
chat-client-handoff = Send the link to { $who }. It works until { $until }, and the client's checklist shows once **{ $module }** is connected.
chat-file-in-slack = I can't read a file that is sent here. An admin can import contacts or clients from it in the browser.
today-budget-spent = The assistant has used all of today's answers, and has stopped
