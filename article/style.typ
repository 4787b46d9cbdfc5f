// The layout, and the functions through which the text reads the workflow's results.

#let results = json("results.json")
#let papers = results.papers
#let accent = rgb("#a4262c")

#let layout(title, body) = {
  set document(title: title, author: results.citation.authors.map(a => a.name), date: none)
  set page(paper: "a4", margin: (x: 2.5cm, y: 2.4cm), numbering: "1")
  set text(font: "Libertinus Serif", size: 10.5pt, lang: "en", region: "gb")
  set par(justify: true)
  set heading(numbering: "1.1")
  show heading: set block(above: 1.5em, below: 0.8em)
  show heading.where(level: 1): set text(size: 13pt, fill: accent)
  show heading.where(level: 2): set text(size: 11pt)
  show figure.where(kind: table): set figure.caption(position: top)
  show figure.caption: it => block(width: 100%, align(left, text(size: 9pt, it)))
  // Roman numerals keep our tables apart from the papers' own, which the text also names.
  set figure(numbering: "I")
  show figure: set block(spacing: 1.4em)
  show enum: block.with(breakable: false)
  set table(stroke: none, inset: (x: 4.5pt, y: 2.5pt))
  show table: set par(justify: false)
  body
}

// A table with three rules, whose `above` is an optional row of spanning headings.
#let ruled(columns, align, headers, rows, above: (), size: 8.5pt) = {
  set text(size: size)
  table(
    columns: columns,
    align: align,
    table.hline(),
    table.header(..above, ..headers.map(strong)),
    table.hline(stroke: 0.4pt),
    ..rows.flatten(),
    table.hline(),
  )
}

// One of the workflow's tables or figures, by its path without the suffix.
#let exhibit(path, width: 100%) = {
  let shown = results.exhibits.at(path)
  let caption = shown.caption.replace(regex("^Table (\d)"), m => "The paper’s " + m.text)
  if path.starts-with("figures") {
    return figure(image(path + ".pdf", width: width), caption: caption)
  }
  let sides = shown.numeric.map(numeric => if numeric { right } else { left })
  let above = shown.groups.map(((name, span)) => table.cell(colspan: span, align: center, strong(name)))
  // A dagger takes no width, so that the digits of a column stay in line.
  let cell(text) = {
    text.replace(regex("^-(\d)"), m => "−" + m.captures.first()).trim("†", at: end)
    if text.ends-with("†") { box(width: 0pt, align(left, "†")) }
  }
  let rows = shown.rows.map(row => row.map(cell))
  figure(ruled(shown.headers.len(), sides, shown.headers, rows, above: above), caption: caption)
}

// Our verdict on one table or statement of a paper, in the ledger's own words.
#let finding(paper, name) = if name in papers.at(paper).findings {
  let found = papers.at(paper).findings.at(name)
  block(inset: (left: 8pt, y: 2pt), stroke: (left: 1.5pt + accent), breakable: false)[
    *#name* (_#(found.label)_). #found.sentence
  ]
} else if papers.at(paper).agrees {
  panic(paper + " has no finding " + name)
}

// Prose that states an outcome. It is withheld from a run that differs from the record.
#let conclusion(..names, body) = if names.pos().all(paper => papers.at(paper).agrees) {
  body
} else [_No conclusion is drawn here, because this run differs from the recorded one._]

#let count(n) = ("no", "one", "two", "three", "four", "five", "six", "seven").at(n, default: str(n))

#let scientific(x) = {
  let power = calc.floor(calc.log(x) + 1e-9)
  let leading = calc.round(x / calc.pow(10.0, power), digits: 2)
  if leading == 1 { $10^(#power)$ } else { $#leading times 10^(#power)$ }
}
