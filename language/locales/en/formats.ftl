# What its own speakers call this language.
language-name = English
# $amount is already written as the reader's region writes numbers. $currency is a code, such as USD, and $sign is £.
money = { $amount } { $currency }
money-with-sign = { $sign }{ $amount }
day-at-time = { $day } at { $time }
list-and = { $others } and { $last }
city-time = { $city } time
list-or = { $others } or { $last }
