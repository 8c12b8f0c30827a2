package demo

import (
	"strings"
	"time"

	"github.com/stetwiki/stet/internal/rules"
)

// Well-meaning and careless visitors.
const (
	walker    = "192.0.2.10"
	sailor    = "192.0.2.23"
	prankster = "192.0.2.41"
	promoter  = "192.0.2.57"
	spammer   = "192.0.2.88"
	heckler   = "192.0.2.99"
)

func (s *story) tell() {
	s.founding()
	s.moderation()
	s.backlog()
	s.raid()
}

func (s *story) founding() {
	for _, rule := range rules.Examples {
		s.enable(Admin, rule)
	}
	s.create(Admin, "Main Page", "Welcome")
	s.create(Admin, "Template:Place", "A footer for places")
	s.create(Editor, "Lanternwick", "Start with the island itself")
	s.create(Editor, "Category:Places", "")

	s.ago(13, 3)
	for _, title := range []string{"Lighthouse", "Harbour", "Ferry", "Tide mill"} {
		s.create(Editor, title, "New article")
	}
	s.create(Editor, "The Light", "What everyone calls it")
	s.watch(Admin, "Lighthouse")
	s.watch(Reviewer, "Lighthouse")
	s.watch(Reviewer, "Ferry")

	s.ago(12, 6)
	for _, title := range []string{"Lantern Night", "Pear orchards", "Weather", "جزيرة الفوانيس"} {
		s.create(Reviewer, title, "New article")
	}
	s.create(Newcomer, "Seaweed bread", "My first page")
	s.ago(12, 1)
	s.accept(Reviewer, "Seaweed bread", "A good start")
}

// moderation is what has been dealt with already.
func (s *story) moderation() {
	s.ago(11, 5)
	s.add(walker, "Harbour", "dries out at low water.", " Visiting boats moor along the north wall.", "Where to moor")
	s.change(sailor, "Ferry", "fifty minutes", "forty minutes", "The new boat is faster")
	s.ago(11, 2)
	s.accept(Reviewer, "Harbour", "")
	s.ago(10, 7)
	s.accept(Editor, "Ferry", "Matches the timetable")

	s.ago(9, 8)
	s.change(prankster, "Lanternwick", "About 900 people", "About 9 million people", "")
	s.change(prankster, "Lanternwick", "four miles long", "four inches long", "")
	s.rollBack(Reviewer, "Lanternwick", prankster)
	s.stabilize(Admin, "Lanternwick", "Often vandalized")

	s.ago(8, 4)
	s.change(Newcomer, "Tide mill", "twice a day", "once a week", "I think this is right")
	s.add(walker, "Weather", "Snow is rare.", " When it comes, the school closes for sledging.", "Snow days")
	s.ago(8, 2)
	s.undo(Editor, "Tide mill")
	s.create(Editor, "Talk:Tide mill", "Why I undid that")
	s.ago(7, 9)
	s.add(Newcomer, "Talk:Tide mill", "so it runs twice a day.", "\n: Thanks! I had mixed it up with the weekly tour.", "Reply")
	s.accept(Reviewer, "Weather", "")

	s.ago(6, 5)
	s.change(prankster, "Pear orchards", "small, hard and sweet", "square", "")
	s.add(Newcomer, "Seaweed bread", "with salted butter.", " It keeps for a week in a cloth.", "How long it keeps")
	s.ago(6, 3)
	s.change(Editor, "Pear orchards", "square", "small, hard and sweet", "They are not square")
	s.ago(5, 6)
	s.accept(Admin, "Seaweed bread", "")
	s.create(walker, "Cliff path", "A walk round the island")
	s.add(promoter, "Harbour", "along the north wall.", " Cheap moorings at https://moorings.example/offer", "Useful link")
	s.ago(4, 20)
	s.reject(Reviewer, "Harbour")
	s.add(sailor, "Lantern Night", "on the longest night of the year.", " If a gale blows, it waits for the next calm evening.", "Gales")
	s.ago(4, 2)
	s.accept(Editor, "Lantern Night", "")
}

// backlog is what waits for whoever tries the demo.
func (s *story) backlog() {
	s.ago(3, 6)
	s.add(Newcomer, "Lighthouse", "at the island's northern tip.", " It was built of granite from the beach below.", "What it is made of")
	s.create(Newcomer, "Bell buoy", "A short page")
	s.ago(2, 9)
	s.change(sailor, "Template:Place", "a place on", "one of the places on", "Wording")
	s.ago(2, 1)
	s.change(prankster, "Lighthouse", "112 steps", "a water slide", "")
	s.ago(1, 7)
	s.change(walker, "Lighthouse", "on Saturdays", "on Saturdays and Sundays", "Now open on Sundays too")
	s.add(sailor, "جزيرة الفوانيس", "كل صباح.", " وتعود قبل غروب الشمس.", "موعد العودة")
	s.ago(0, 20)
	s.add(promoter, "Seaweed bread", "in a cloth.", " Order yours at https://bread.example/buy", "Where to buy")
	s.ago(0, 5)
	s.add(Newcomer, "Pear orchards", "in late September.", " Everyone who helps takes a basket home.", "The harvest")

	s.ago(0, 1)
	s.change(Vandal, "Ferry", "forty minutes", "forty YEARS", "")
	s.change(Vandal, "Ferry", "Bicycles travel free.", "Passengers must row.", "")
	s.change(Vandal, "Harbour", "a dozen fishing boats", "a dozen rubber ducks", "fixed typo")
	s.write(Vandal, "Lantern Night", "", "")
}

// raid is the last minutes: what needs more than a review, and one long article to read a diff of.
func (s *story) raid() {
	s.now = s.end.Add(-42 * time.Minute)
	s.create(Editor, "History of Lanternwick", "From the parish records")
	s.change(sailor, "History of Lanternwick", "\n\n"+wreck, "", "The wreck came later")
	s.add(sailor, "History of Lanternwick", "has stood ever since.", "\n\n"+strings.Replace(wreck, "were saved", "were not saved", 1), "Put it back")

	s.write(spammer, "Win a boat", "Send us your address and WIN A BOAT!!!", "")
	s.delete(Admin, "Win a boat", "Spam")
	s.block(Admin, spammer, "Spam")
	s.write(promoter, "Cheap lanterns", "The CHEAPEST lanterns are at https://lanterns.example/sale", "Our shop")

	s.add(heckler, "Talk:Tide mill", "with the weekly tour.", "\n: THE MILLER IS A FRAUD!!!", "Ring the miller on 555-0142 and tell him")
	s.change(heckler, "Category:Places", "Buildings and landmarks", "Dumps and ruins", "")
	s.write(walker, "Talk:Ferry", "== Dogs ==\nMay dogs come on the [[Ferry]]?", "A question about the [[Ferry]]")
}
