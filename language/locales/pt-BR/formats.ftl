language-name = Português (Brasil)
money = { $amount } { $currency }
money-with-sign = { $sign } { $amount }
day-at-time = { $day } às { $time }
list-and = { $others } e { $last }
city-time = horário de { $city }
list-or = { $others } ou { $last }
