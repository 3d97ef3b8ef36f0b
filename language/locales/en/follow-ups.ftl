## Lines in a thread, for the team

follow-up-suspended = { $name }: not sent, because this account was suspended.
follow-up-too-late = { $name }: not sent, because it would have come too late within the sending hours.
follow-up-unfinished = { $name }: not sent, because its settings are not finished.
follow-up-silenced = { $name }: not sent, because they have asked for no such messages.
follow-up-no-consent = { $name }: not sent, because they have not agreed to news and offers.
follow-up-no-way = { $name }: not sent, because none of your channels could reach them.
reminder-confirmed = They confirmed the appointment on { $when }.
call-missed = Missed call

## For a customer

follow-up-unsubscribe = To stop these automatic emails: { $link }
reminder-thanks = Thank you. We will see you on { $when }.
call-press-key = A customer is calling. Press any key to take the call.
call-not-taken = Sorry, nobody can take your call just now.
assistant-is-ai = (I am the AI assistant of { $business }.)
assistant-deposit = We are holding { $when } for 15 minutes. To keep it, please pay the deposit of { $amount }: { $link }
assistant-would-cancel = Your appointment is cancelled.
unsubscribe-title = Stop automatic emails
unsubscribe-ask = Press the button, and { $business } will send you no more reminders, requests or offers by email.
unsubscribe-button = Unsubscribe
unsubscribe-done = You are unsubscribed. { $business } can still answer when you write, and confirm what you book.
unsubscribe-unknown = This link is not complete. Open it again from the email.

## Lists in the chat

rows-follow-ups = Follow-ups that are due
rows-knowledge = What the assistant knows
rows-questions = Questions that the assistant could not answer
rows-results = Results from { $from } to { $to }
example-service = Check-up
