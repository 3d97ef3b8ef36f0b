language-name = Español
money = { $amount } { $currency }
money-with-sign = { $amount } { $sign }
day-at-time = { $day } a las { $time }
list-and = { $others } y { $last }
city-time = hora de { $city }
list-or = { $others } o { $last }
