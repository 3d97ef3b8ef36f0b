## Every page

# $label is that of a field with a password or a key.
ui-hide-secret = Hide { $label }
ui-show-secret = Show { $label }
# A verb.
ui-copy = Copy
# Read out for a Copy button. $what is such as “the link”.
ui-copy-what = Copy { $what }
ui-copied = Copied
# The text could not be copied, so it is highlighted instead.
ui-copy-selected = Selected
ui-close-chat = Close the chat
ui-refresh-page = Refresh the page

## The account switcher

ui-tier-platform = Platform
ui-tier-agency = Agency
ui-tier-client = Client
ui-switch-account = Switch account
ui-find-account-placeholder = Find an account…
ui-find-account = Find an account
ui-accounts = Accounts
ui-no-account-matches = No account matches.
ui-more-accounts = There are more. Keep typing to narrow them down.
ui-search-failed = The search failed. Check your connection, or reload the page.
# Of an account.
ui-suspended = Suspended

## Controls in forms and cards

# A button by a text box. It offers details, such as the customer's name, to put into the text.
ui-insert = Insert
ui-picker-placeholder = Type to search
ui-pick-colour = Pick from the palette
# Beside the time zone that the browser is in.
ui-your-zone = Your time zone
# Of a day on which the business is not open.
ui-hours-closed = Closed
# $day is a weekday. These four name the boxes of a day's first and second period.
ui-hours-opens = { $day }, opens
ui-hours-closes = { $day }, closes
ui-hours-opens-again = { $day }, opens again
ui-hours-closes-again = { $day }, closes again
# A break such as lunch.
ui-hours-add-break = { $day }: add a break
ui-hours-remove-break = { $day }: remove the break
ui-hours-same-as-above = { $day }: same as above
# Short buttons in a day's row. The names above are read out for them, and must contain their words.
ui-hours-break = Add a break
ui-hours-same = Same as above
ui-hours-pick = Choose days and times
ui-hours-type = Type them instead
# $text is what the box held before the days and times took its place.
ui-hours-were = In place of: { $text }
