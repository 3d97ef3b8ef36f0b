/** @type {Record<string, string>} Latin letters that are more than a plain one with an accent */
const PLAIN = { ø: "o", ł: "l", đ: "d", ð: "d", þ: "th", æ: "ae", œ: "oe", ß: "ss", ı: "i", ħ: "h", ŧ: "t", ŋ: "ng", ə: "e", ɛ: "e", ɔ: "o", ɓ: "b", ɗ: "d", ƙ: "k", ƴ: "y", ς: "σ", "’": "'" };
const OPTIONAL_MARKS = /(?<=[\p{sc=Latin}\p{sc=Greek}\p{sc=Hebrew}\p{sc=Arabic}е])\p{M}+/gu;

/** As the server folds a search. @param {string} text */
export const folded = (text) => text.normalize("NFKD").toLowerCase().replace(OPTIONAL_MARKS, "").replace(/./gu, (letter) => PLAIN[letter] ?? letter).normalize("NFC");
