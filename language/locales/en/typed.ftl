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

# The one word that undoes that, in lower case.
typed-to-opt-in = start

# In a set-up with no model: before a module's name, and to pass a card by.
typed-to-connect = set up, connect
typed-to-skip = skip
