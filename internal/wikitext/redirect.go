package wikitext

import "strings"

// redirectWords are what follows the "#" in the languages with the largest wikis.
var redirectWords = wordSet(foldCase(`REDIRECT
	WEITERLEITUNG REDIRECTION REDIRECCIÓN REDIRECCION REDIRECIONAMENTO REDIRECCIÓ REDIRECCIONA
	REDIRECTEAZA RINVIA RINVIO RIMANDO DOORVERWIJZING AANSTUUR WIEDERLEIDEN OMDIRIGERING TILVÍSUN
	OHJAUS UUDELLEENOHJAUS SUUNA PERADRESAVIMAS PATRZ PRZEKIERUJ TAM PŘESMĚRUJ PRESMERUJ PREUSMERI
	PREUSMJERI PREUSMERITEV ÁTIRÁNYÍTÁS YÖNLENDİRME YÖNLENDİR ALIDIREKTU BIRZUZENDU AILGYFEIRIO
	ALIH LENCONG ĐỔI ΑΝΑΚΑΤΕΥΘΥΝΣΗ ΑΝΑΚΑΤΕΎΘΥΝΣΗ
	ПЕРЕНАПРАВЛЕНИЕ ПЕРЕНАПР ПЕРЕНАПРАВЛЕННЯ ПЕРАНАКІРАВАННЕ ПРЕНАСОЧВАНЕ ВИЖ ПРЕУСМЕРИ ПРЕНАСОЧУВАЊЕ
	АЙДАУ ՎԵՐԱՀՂՈՒՄ გადამისამართება הפניה تحويل تغییرمسیر تغییر_مسیر رجوع_مکرر पुनर्प्रेषित अनुप्रेषित
	পুনর্নির্দেশ เปลี่ยนทาง 重定向 重新導向 転送 リダイレクト 넘겨주기`))

// foldCase goes through the capitals, so that both of Greek's small sigmas end as one.
func foldCase(word string) string {
	return strings.ToLower(strings.ToUpper(word))
}

// cutRedirect returns a redirect's target and the text after it, or else "" and the whole text.
func cutRedirect(text string) (target, rest string) {
	rest, ok := strings.CutPrefix(strings.TrimLeft(text, spaces), "#")
	if !ok {
		rest, ok = strings.CutPrefix(rest, "＃")
	}
	if !ok {
		return "", text
	}
	word, rest, _ := strings.Cut(rest, "[[")
	word = strings.TrimSuffix(strings.TrimRight(word, spaces), ":")
	if !redirectWords[foldCase(strings.TrimRight(word, spaces))] {
		return "", text
	}
	link, rest, ok := strings.Cut(rest, "]]")
	if !ok || strings.Contains(link, "\n") {
		return "", text
	}
	link, _, _ = strings.Cut(link, "|")
	target = pageName(strings.TrimPrefix(strings.TrimLeft(decodePercents(link), " _"), ":"))
	if target == "" {
		return "", text
	}
	return strings.Clone(target), rest
}
