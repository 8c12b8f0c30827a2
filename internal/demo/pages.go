package demo

// wreck is a paragraph that a visitor moves, and changes on the way.
const wreck = "One November night the brig ''Patience'' struck the reef outside the [[Harbour]], with a cargo of lamp oil and " +
	"window glass. The islanders saw her rockets, and rowed out through the surf in every boat that would float. They worked " +
	"until dawn by the light of their own lanterns, and all nineteen of the crew were saved. The owners, who had insured her " +
	"twice over, made the island a gift of whatever came ashore. For years afterwards no house lacked oil or a window pane, " +
	"and the ship's bell still hangs on the quay, where it opens the market every morning."

// firstText is each page as it was created. Lanternwick is an invented island.
var firstText = map[string]string{
	"Main Page": `Welcome to the wiki of '''[[Lanternwick]]''', an island that is on no map.

Arrive by the [[Ferry]], look round the [[Harbour]] and climb the [[Lighthouse]].

Anyone may edit. Readers see a visitor's change once a reviewer has accepted it.`,

	"Template:Place": `''This is a place on the island of [[Lanternwick]].''`,

	"Category:Places": `Buildings and landmarks of [[Lanternwick]].`,

	"Lanternwick": `'''Lanternwick''' is an island four miles long, shaped like a pear with a bite taken out.

== People ==
About 900 people live there, most of them around the [[Harbour]].

== Work ==
They fish, tend the [[Pear orchards]] and make lanterns for [[Lantern Night]].

[[Category:Places]]`,

	"Lighthouse": `The '''Lighthouse''' stands at the island's northern tip.

== The tower ==
Visitors reach the lamp by 112 steps. On a clear day they can see the mainland.

== The light ==
It flashes twice every ten seconds, and carries eighteen miles.

== Visiting ==
The tower is open on Saturdays, from April to October.

{{Place}}
[[Category:Places]]
[[Category:Seafaring]]`,

	"The Light": `#REDIRECT [[Lighthouse]]`,

	"Harbour": `The '''Harbour''' shelters a dozen fishing boats and the [[Ferry]].

== Tides ==
The inner basin dries out at low water.

== Market ==
The catch is sold on the quay at seven, when the bell rings.

{{Place}}
[[Category:Places]]
[[Category:Seafaring]]`,

	"Ferry": `The '''Ferry''' links [[Lanternwick]] to the mainland. The crossing takes fifty minutes.

== Timetable ==
It leaves the [[Harbour]] at eight and at two, if the [[Weather]] allows.

== Fares ==
Bicycles travel free. Sheep pay half.

[[Category:Seafaring]]`,

	"Tide mill": `The '''Tide mill''' grinds the island's barley.

The rising sea fills its pond, and the ebb turns the wheel twice a day.

Its flour goes into [[Seaweed bread]].

{{Place}}
[[Category:Places]]`,

	"Talk:Tide mill": `== How often does it run? ==
The wheel turns on every ebb, so it runs twice a day.`,

	"Lantern Night": `'''Lantern Night''' is held on the longest night of the year.

Each household makes a paper lantern and carries it down to the [[Harbour]].

At midnight the [[Lighthouse]] sounds its horn, and the lanterns are hung from the masts.

[[Category:Customs]]`,

	"Pear orchards": `The '''Pear orchards''' cover the southern slope, behind walls that keep off the wind.

The pears are small, hard and sweet.

They are picked in late September.

{{Place}}
[[Category:Places]]
[[Category:Food]]`,

	"Weather": `The '''weather''' on [[Lanternwick]] is mild, wet and quick to change.

Fog is common in spring. Snow is rare.

Islanders say that if you can see the mainland it is about to rain, and if you cannot it is raining.`,

	"Seaweed bread": `'''Seaweed bread''' is a dark loaf of barley flour and dried dulse.

It is eaten warm, with salted butter.

[[Category:Food]]
[[Category:Customs]]`,

	"History of Lanternwick": `The '''history of [[Lanternwick]]''' is mostly a matter of weather.

== Settlement ==
The first families came over from the mainland in open boats, with their sheep and a sack of pear pips.

` + wreck + `

They built in the lee of the southern slope, and walled their first orchards with stones from the beach.

== The mill ==
Barley was ground by hand until a shipwright noticed that the pond behind the shingle filled and emptied twice a day.

His [[Tide mill]] was washed away in its first winter. The second was built on rock.

== The ferry ==
For a century the only way off the island was to ask a fisherman.

The [[Ferry]] began as a rowing boat that carried the post, and took passengers if they bailed.

== The light ==
Every household kept a lantern in its seaward window, which is how [[Lantern Night]] began.

The [[Lighthouse]] was paid for with the price of eleven pear harvests, and has stood ever since.

== Today ==
The school has forty pupils, and the island has one car.

[[Category:Customs]]`,

	"Cliff path": `The '''Cliff path''' runs right round the island. Allow four hours, and close the gates behind you.

[[Category:Places]]`,

	"Bell buoy": `The '''Bell buoy''' marks the reef outside the [[Harbour]]. Seals like to sleep on it.

[[Category:Seafaring]]`,

	"جزيرة الفوانيس": `'''جزيرة الفوانيس''' جزيرة صغيرة فيها منارة وميناء وبساتين كمثرى.

تغادر العبّارة الميناء كل صباح.

[[Category:Places]]`,
}
