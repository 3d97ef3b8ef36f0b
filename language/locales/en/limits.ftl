## Daily and storage limits

mail-quota-account = This account has sent its { $limit } emails for today. You can send more from { $again }, or pass a link on yourself.
mail-quota-agency = Your agency's clients have sent all their emails for today. You can send more from { $again }, or pass a link on yourself.
token-quota-agency = Guided mode: your agency's clients have used today's AI allowance. Set-up goes on with the same cards.
storage-quota-account = A file came while this account's storage was full. It is saved if there is room within two days. Ask whoever provides this account for more room.
storage-quota-agency = A file came while your agency's storage was full. It is saved if there is room within two days. Ask your agency for more room.

## In place of a customer's file. $name is what the file is called.

attachment-waits-for-room = { $name } is not saved: the storage was full.
attachment-failed = { $name } could not be fetched.
attachment-expired =
    { $days ->
        [one] { $name } was deleted after a day.
       *[other] { $name } was deleted after { $days } days.
    }
attachment-missing = This file is no longer in the storage. Ask whoever provides this account to restore it.

## In a chat whose messages have all been deleted by age

chat-expired = Earlier messages are no longer kept. What can I help you with?

## Choosing a language

language-unknown = Use a language code such as en, es or pt-BR.
