## Counted things, which other messages take as values

count-account =
    { $count ->
        [one] 1 account
       *[other] { $count } accounts
    }
count-api-token =
    { $count ->
        [one] 1 API token
       *[other] { $count } API tokens
    }
count-appointment =
    { $count ->
        [one] 1 appointment
       *[other] { $count } appointments
    }
count-background-job =
    { $count ->
        [one] 1 background job
       *[other] { $count } background jobs
    }
count-booking =
    { $count ->
        [one] 1 booking
       *[other] { $count } bookings
    }
count-chosen-client =
    { $count ->
        [one] 1 chosen client
       *[other] { $count } chosen clients
    }
count-client =
    { $count ->
        [one] 1 client
       *[other] { $count } clients
    }
count-consent =
    { $count ->
        [one] 1 consent
       *[other] { $count } consents
    }
count-day =
    { $count ->
        [one] 1 day
       *[other] { $count } days
    }
count-deal =
    { $count ->
        [one] 1 deal
       *[other] { $count } deals
    }
count-enquiry-record =
    { $count ->
        [one] 1 enquiry record
       *[other] { $count } enquiry records
    }
count-fault =
    { $count ->
        [one] 1 fault
       *[other] { $count } faults
    }
count-follow-up =
    { $count ->
        [one] 1 follow-up
       *[other] { $count } follow-ups
    }
count-hour =
    { $count ->
        [one] 1 hour
       *[other] { $count } hours
    }
count-job =
    { $count ->
        [one] 1 job
       *[other] { $count } jobs
    }
count-lead =
    { $count ->
        [one] 1 lead
       *[other] { $count } leads
    }
count-module =
    { $count ->
        [one] 1 module
       *[other] { $count } modules
    }
count-new-client =
    { $count ->
        [one] 1 new client
       *[other] { $count } new clients
    }
count-new-contact =
    { $count ->
        [one] 1 new contact
       *[other] { $count } new contacts
    }
count-note =
    { $count ->
        [one] 1 note
       *[other] { $count } notes
    }
count-other-record =
    { $count ->
        [one] 1 other record
       *[other] { $count } other records
    }
count-page =
    { $count ->
        [one] 1 page
       *[other] { $count } pages
    }
count-payment-link =
    { $count ->
        [one] 1 payment link
       *[other] { $count } payment links
    }
count-row =
    { $count ->
        [one] 1 row
       *[other] { $count } rows
    }
count-thread =
    { $count ->
        [one] 1 thread
       *[other] { $count } threads
    }
count-unanswered-question =
    { $count ->
        [one] 1 unanswered question
       *[other] { $count } unanswered questions
    }
count-unread-notice =
    { $count ->
        [one] 1 unread notice
       *[other] { $count } unread notices
    }
count-use =
    { $count ->
        [one] 1 use
       *[other] { $count } uses
    }
count-user =
    { $count ->
        [one] 1 user
       *[other] { $count } users
    }
count-value =
    { $count ->
        [one] 1 value
       *[other] { $count } values
    }
