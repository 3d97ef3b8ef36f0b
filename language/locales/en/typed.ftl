### The words that people type in hours, services and days off. Each line has what is stored, a colon, and this
### language's words for it. The first is the one that forms show. Words after a lone colon are passed over.

typed-in-hours =
    Mon: Mon
    Tue: Tue
    Wed: Wed
    Thu: Thu
    Fri: Fri
    Sat: Sat
    Sun: Sun
    to: to
    closed: closed
    every: every
    day: day
    only: only
typed-in-services =
    deposit: deposit
    from: from
    free: free
    min: min
    hours: hours
typed-in-days-off =
    Jan: Jan
    Feb: Feb
    Mar: Mar
    Apr: Apr
    May: May
    Jun: Jun
    Jul: Jul
    Aug: Aug
    Sep: Sep
    Oct: Oct
    Nov: Nov
    Dec: Dec
    to: to
    every: every
    year: year

# A customer whose whole message is one of these gets no more. Keep to what can mean nothing else.
typed-to-opt-out = stop

# The word that undoes that.
typed-to-opt-in = start

# Single words for a set-up with no model: before a module's name, and to pass a card by.
typed-to-connect = connect
typed-to-skip = skip

# With one of these words, a sentence asks for no module. An apostrophe ends a word.
typed-not = no, not, don, dont, never, cannot

# A customer's whole answer to a reminder. Include the words that the reminder asks for.
typed-to-confirm = yes, y, yeah, yep, ok, okay, confirm, confirmed, yes confirm, yes see you then
typed-to-cancel = no, n, cancel, no cancel, cancel it

# Single words that are passed over in such an answer, in an opt-out, and beside a word for skipping.
typed-courtesies = please, thanks, thank, you, sorry

# Each line has a currency's sign, a colon, and the words for it in a request for a payment.
typed-for-money =
    €: euro, euros
    £: pound, pounds, quid
    $: dollar, dollars
    R$: reais
