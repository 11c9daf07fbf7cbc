// A study's reproducibility report. `document.py` supplies `report`; its strings stay plain text.
#let report = json(bytes(sys.inputs.report))

#let navy = rgb("17324a")
#let grey = rgb("55606a")
#let hairline = 0.4pt + rgb("d5dadf")
#let fills = (
  "match": "cdebe0", "holds": "cdebe0", "consistent": "dcecf8", "imprecise": "fbf0c4",
  "partly": "fbf0c4", "last digit": "fef1e9", "minor": "fbd0b4", "fails": "fbd0b4",
  "material": "f5a673", "not comparable": "ececec", "inconclusive": "ececec", "quoted": "f3e2ec",
  "unmet": "fde3d0",
)
#let shade(name) = if name in fills { rgb(fills.at(name)) }

#set document(title: "Reproducibility report: " + report.title, date: none)
#set text(font: ("Libertinus Serif", "DejaVu Sans"), size: 10pt, lang: "en")
#set par(leading: 0.55em, spacing: 0.85em)
#set list(spacing: 0.6em)
#set enum(spacing: 0.6em)
#set table(stroke: none, inset: (x: 3pt, y: 2.4pt))
#set table.cell(breakable: false)
#set page(paper: "a4", margin: (x: 18mm, top: 17mm, bottom: 19mm), footer: context {
  set text(8pt, grey)
  [Reproducibility report on #report.id, at #report.scale scale]
  if report.changes != () [, and not to the paper's specification]
  h(1fr)
  counter(page).display("1 / 1", both: true)
})
#show heading: set text(navy)
#show heading.where(level: 1): set text(12pt)
#show heading.where(level: 1): set block(above: 1.5em, below: 0.7em)
#show heading.where(level: 2): set text(10pt)
#show link: set text(rgb("005a8e"))
// Exponents, as `escaping.split_exponents` finds them.
#show regex("[\p{L}\p{N}]\^(\([^()]+\)|[\p{L}\p{N}]+)"): found => {
  let (base, ..rest) = found.text.split("^")
  base + super(typographic: false, rest.join("^").trim(regex("[()]")))
}

#let appended = report.exhibits.filter(e => e.image != none or e.blocks != ())
#let refer(name, words) = if appended.any(e => e.name == name) { link(label(name), words) } else { words }
// Text in which each mention of an exhibit is a link.
#let prose(words) = {
  let done = 0
  for found in words.matches(regex("\b((Table|Figure) A?\d+(\.A?\d+)?|(table|figure)_\w+)")) {
    if found.text in report.mentions {
      [#words.slice(done, found.start)#refer(..report.mentions.at(found.text))]
      done = found.end
    }
  }
  [#words.slice(done)]
}
#let quiet(body) = text(0.9em, grey, body)
#let chip(name, body) = box(fill: shade(name), inset: (x: 3pt), outset: (y: 2.2pt), radius: 2pt, body)
#let badge(verdict) = chip(verdict.tone, (verdict.mark + " " + verdict.word).trim())
#let stamp(body) = block(
  width: 100%, fill: rgb("fdf6e6"), stroke: (left: 2pt + rgb("e69f00")), inset: 5pt, text(9pt, body),
)
#let section(title, items, as-list: list) = if items != () {
  heading(title)
  as-list(..items.map(prose))
}

#let conclusion(found) = block(breakable: false, above: 1.2em, {
  [#badge(found.verdict) #prose(found.statement) ]
  quiet[(#if found.where != "" [In the paper: #found.where. ]Here: #refer(found.exhibit, found.label).) #prose(found.remark)]
  if found.results != () {
    set text(8.5pt)
    block(above: 0.4em, inset: (left: 1em), table(
      columns: (1fr, 13mm, 16mm, 40mm, 23mm), align: (left, right, right, right, left),
      inset: (x: 3pt, y: 2.6pt), stroke: (x, y) => if y > 0 { (top: hairline) },
      ..([], [claim], [published], [ours (95%)], []).map(quiet),
      ..found.results.map(r => (r.name, r.claim, r.published, strong(r.ours), quiet(r.verdict.word))).flatten(),
    ))
  }
})

#text(9pt, grey, tracking: 0.06em, upper[Reproducibility report])
#block(above: 0.7em, text(17pt, navy, weight: "bold", report.title))
#report.citation

#if report.reduction != "" {
  stamp[#report.reduction #if report.smaller != () [Affected: #report.smaller.join("; ").]]
}
#if report.warnings != () { stamp(report.warnings.join(" ")) }

#block(above: 1.3em, text(12pt)[*Verdict: #chip(report.verdict.tone, report.verdict.word)* #h(0.4em) Headline claims: #report.tally.])
#quiet[The verdict is computed from those claims alone. #report.method #link(<key>)[The key] explains each word and mark.]

#if report.headlines != () [= Headline claims]
#for headline in report.headlines { conclusion(headline) }

#if report.headlines.any(headline => "†" in headline.statement) { quiet[† #report.key.tuned] }

= Robustness
#let curves = report.headlines.filter(headline => headline.curve != "")
#if report.robustness == () [This run did not try other choices than the paper's.] else [
  Each claim was judged again under choices that another researcher could have made.
  #report.robustness_note #if curves != () [#link(<curves>)[The appendix] shows each specification.]
  #list(..report.robustness.map(headline => [#quiet(headline.statement) \ #prose(headline.robustness)]))
]

= On new data
#if report.new_data == () [No finding was tried on new data.]
#for trial in report.new_data { conclusion(trial) }

= Tally by exhibit
#let grades = report.key.numbers.filter(((_, word, _)) => report.exhibits.any(e => word in e.numbers))
#let audited(e) = not e.built or e.numbers.len() > 0 or e.claims.sum() > 0
#let count(n) = if n > 0 { str(n) } else { text(luma(170))[·] }
#let counts(e) = (..grades.map(((_, word, _)) => e.numbers.at(word, default: 0)), e.tuned, ..e.claims)
#{
  set text(8.5pt)
  let titles = (..grades, ("†", "tuned"), ..report.key.claims.map(v => (v.mark, v.word)))
  table(
    columns: (1fr, ..titles.map(_ => auto)), align: (x, y) => bottom + if x == 0 { left } else { right },
    inset: (x: 3pt, y: 2.4pt),
    stroke: (x, y) => (left: if x == grades.len() + 2 { hairline }, top: if y > 2 { hairline }),
    table.header(
      [], table.cell(colspan: grades.len() + 1, align: center)[*Published numbers*],
      table.cell(colspan: report.key.claims.len(), align: center)[*Claims*],
      [], ..titles.map(t => text(7.5pt, (..t.at(1).split(" "), t.at(0)).join(linebreak()))),
      table.hline(stroke: 0.6pt),
    ),
    ..report.exhibits.filter(audited).map(e => (
      [#refer(e.name, e.label)#if not e.built [ (not built)]], ..counts(e).map(count),
    )).flatten(),
    table.hline(stroke: 0.6pt),
    [*All*], ..range(titles.len()).map(i => strong(count(report.exhibits.map(e => counts(e).at(i)).sum(default: 0)))),
  )
}
#quiet[The tuned numbers are among those to their left. An exhibit with no published number and no claim is left out.]

= Material differences and their causes
#if report.differences == () [None was found among the numbers that this run could compare.]
#list(
  ..report.differences.map(((cause, places)) => {
    prose(cause)
    for d in places {
      linebreak()
      quiet[#refer(d.exhibit, d.label) has #d.count#if d.count > 1 [, the largest] at #d.place: ours #d.ours, published #d.published.]
    }
  }),
  ..report.shifts.map(((name, title, shift)) => [A common shift in #refer(name, title). #shift]),
)

= Errors found
#if report.errata == () [None that changes a result.] else { list(..report.errata.map(prose)) }
#if report.misprints != () or report.notes != () {
  quiet[#link(<remarks>)[The appendix] has what changes no result, or is not shown to be an error.]
}
#section("Questions for the authors", report.questions, as-list: enum)

= Data
#if report.data == () [All results are simulated, or computed from formulas.]
#let credits = report.data.map(d => (d.provider, d.terms)).dedup()
#list(..credits.map(((provider, terms)) => {
  for d in report.data.filter(d => (d.provider, d.terms) == (provider, terms)) [#d.title. #upper(d.status.first())#d.status.slice(1): #d.used. ]
  quiet((provider, terms).filter(part => part != "").map(part => part + ". ").join())
}))

= Software, hardware and run time
#text(9pt, table(columns: 2, inset: (left: 0pt, right: 8pt, y: 2pt), ..report.run.pairs().flatten()))

#pagebreak()
= Appendix: the key <key>
#let glossary(rows) = table(columns: (38mm, 1fr), inset: (left: 0pt, right: 4pt, y: 2.6pt), ..rows.flatten())
#{
  set text(9pt)
  [== A number]
  report.key.layout
  glossary((
    ..report.key.numbers.map(((mark, word, meaning)) => (chip(word, mark + " " + word), meaning)),
    ("† tuned", report.key.tuned),
  ))
  for (subject, words) in report.key.words {
    heading(level: 2, subject)
    glossary(words.pairs())
  }
  [== What is a material gap?]
  glossary(report.key.gaps.pairs())
  [#metadata(none) <remarks>]
  section("Misprints, which change no result", report.misprints)
  section("Notes on the paper", report.notes)
  section("How we read what the paper leaves open", report.readings)
}

#let entry(found) = if found == none { [] } else {
  table.cell(fill: shade(found.grade), {
    if found.bold { strong(found.ours) } else { found.ours }
    if found.theirs != "" { linebreak() + text(0.88em, rgb("3c444b"), found.theirs) }
  })
}
// `title` is repeated with the head on each page, for a table that may leave its heading behind.
#let sheet(part, title) = {
  set text(font: "DejaVu Sans", size: 6.6pt)
  set par(leading: 0.4em)
  let labels = part.row_headers.len()
  let head = part.head.enumerate().map(((depth, level)) => {
    let last = depth == part.head.len() - 1
    part.row_headers.map(name => if last { strong(name) } else { [] })
    level.map(((name, span)) => table.cell(
      colspan: span, align: bottom + if last { right } else { center },
      stroke: if name != "" and not last { (bottom: hairline) }, strong(name),
    ))
  })
  let repeated(name, shown) = if shown == "" { text(luma(140), name) } else { name }
  let columns = labels + part.head.last().len()
  if title != none { head.insert(0, table.cell(colspan: columns, align: left, text(grey, title))) }
  table(
    columns: columns, inset: (x: 2.6pt, y: 2.4pt),
    align: (x, y) => if x < labels { left } else { right },
    stroke: (x, y) => if y >= head.len() { 0.5pt + white },
    table.header(..head.flatten(), table.hline(stroke: 0.6pt + navy)),
    ..part.rows.map(row => (
      ..row.labels.zip(row.shown).map(pair => repeated(..pair)), ..row.entries.map(entry),
    )).flatten(),
  )
}

#if curves != () {
  [= Appendix: the specification curves <curves>]
  grid(columns: (1fr, 1fr), gutter: 3mm, ..curves.map(h => image("/" + h.curve, alt: h.statement)))
}

#if appended != () {
  pagebreak()
  [= Appendix: the tables, and the figures behind headline claims]
}
#for exhibit in appended {
  [#heading(level: 2, exhibit.label)#label(exhibit.name)]
  block(sticky: true, text(9pt, prose(exhibit.caption)))
  if exhibit.warnings != () { block(sticky: true, stamp(exhibit.warnings.join(" "))) }
  if exhibit.image != none { image(exhibit.image, width: 80%, alt: exhibit.caption) }
  for (i, part) in exhibit.blocks.enumerate(start: 1) {
    let (parts, long) = (exhibit.blocks.len(), part.rows.len() > 12)
    let title = if parts > 1 [#exhibit.label, part #i of #parts] else if long { exhibit.label }
    block(breakable: long, sheet(part, title))
  }
  set text(8.5pt)
  par(text(grey, prose(exhibit.notes.join(" ", default: ""))))
  if exhibit.cause != "" { par[*Why it differs.* #prose(exhibit.cause)] }
}
