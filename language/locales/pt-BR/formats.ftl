language-name = Português (Brasil)
money = { $amount } { $currency }
money-with-sign = { $sign } { $amount }
day-at-time = { $day } às { $time }
list-and = { $others } e { $last }
list-or = { $others } ou { $last }
