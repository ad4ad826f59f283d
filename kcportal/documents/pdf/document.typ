// Sets data.json. Every string in it is printed as text, and none is evaluated.
#let (front, abstract, opening, body) = json("data.json")

#let accent = rgb("#1f4e79")
#let muted = rgb("#55606b")
#let hairline = 0.4pt + rgb("#b9c2cb")
#let tint = rgb("#edf2f7")
#let cell-padding = 2.5pt
#let sans = text.with(font: front.families)

// Equations, from the nodes of equations/notation.py

#let atom(kind, letters) = {
  if kind in ("variable", "operator") { symbol(letters) }
  else if kind == "function" { math.op(letters) }
  else if kind == "gap" { symbol(letters) + h(2em) }
  else if kind == "space" { h(if letters == "\u{2009}" { 0.17em } else { letters.clusters().len() * 1em }) }
  else { math.upright(letters) }
}

#let formula(nodes) = {
  let optional(part) = if part != () { formula(part) }
  let bracket(sign) = if sign != "" { symbol(sign) }
  let shown(it) = {
    if it.node == "Atom" { atom(it.kind, it.text) }
    else if it.node == "Fraction" and it.ruled { math.frac(formula(it.above), formula(it.below)) }
    else if it.node == "Fraction" { math.vec(delim: none, formula(it.above), formula(it.below)) }
    else if it.node == "SquareRoot" { math.root(optional(it.degree), formula(it.body)) }
    else if it.node == "Mean" { math.overline(formula(it.body)) }
    else if it.node == "Accented" { math.accent(formula(it.body), it.accent) }
    else if it.node == "Bracketed" { math.lr([#bracket(it.opening)#formula(it.body)#bracket(it.closing)]) }
    else if it.node == "Scripts" { math.attach(formula((it.base,)), br: optional(it.sub), tr: optional(it.sup)) }
    else if it.node == "Stacked" { math.attach(math.limits(formula(it.base)), b: optional(it.below), t: optional(it.above)) }
    else if it.node == "SumOrProduct" { math.attach(symbol(it.sign), b: optional(it.index), t: optional(it.upper)) + formula(it.body) }
    else if it.kind == "lines" {
      let rows = it.rows.map(row => (math.display(row.map(formula).join($&$.body)),))
      math.mat(delim: none, row-gap: 0.6em, ..rows)
    } else {
      math.mat(delim: none, column-gap: 1em, align: if it.kind == "cases" { left } else { center }, ..it.rows.map(row => row.map(formula)))
    }
  }
  [#for node in nodes { [#shown(node)] }]
}

// Text
//
// Plain text styles stand in for strong, emph, sub and super. typst tracks each of those as an element, and so
// cannot reuse the layout of a heading that a thousand tables share.

#let bold = text.with(weight: 600)
#let scripts = (sub: text.with(size: 0.72em, baseline: 0.28em), sup: text.with(size: 0.72em, baseline: -0.52em))

#let rich(data) = {
  if type(data) == str { return data }
  if data == none { return box() }
  if type(data) == array { return data.map(rich).join() }
  if "math" in data { return math.equation(formula(data.math.first())) }
  if "footnote" in data { return footnote(rich(data.footnote)) }
  if "above" in data {
    let (below, above) = (rich(data.below), rich(data.above))
    return context {
      sym.wj + box(width: 0pt, box(width: measure(above).width + 1pt, above)) + sym.wj + below
      h(calc.max(0pt, measure(above).width - measure(below).width))
    }
  }
  let shown = rich(data.text)
  if "italic" in data { shown = text(style: "italic", shown) }
  if "bold" in data { shown = bold(shown) }
  if "code" in data {
    shown = text(font: ("DejaVu Sans Mono", ..front.families), size: 0.83em, {
      show regex("\\S*-\\S+"): box // a command that broke after a hyphen would be typed with a space there
      shown
    })
  }
  if "script" in data { shown = scripts.at(data.script)(shown) }
  if "anchor" in data { shown = link(label(data.anchor), text(fill: accent, shown)) }
  shown
}

#let anchored(item, shown) = if item.anchor == none { shown } else [#shown#label(item.anchor)]

#let caption(item, suffix: "") = sans(size: 8.5pt, {
  text(weight: 600, fill: accent, item.name + suffix)
  h(0.7em)
  rich(item.caption)
})

// Tables

#let table-cell(data, strong-row) = {
  let marked = type(data) == dictionary
  let shown = rich(if marked { data.marked } else { data })
  if strong-row { shown = bold(shown) }
  if marked { table.cell(fill: rgb("#fbf0d9"), shown) } else { shown }
}

#let table-row(row, count) = if "lines" in row {
  let spaced(line) = line.map(piece => if type(piece) == str { piece } else { h(piece * 1em) }).join()
  table.cell(colspan: count, align: left, inset: (right: -1em), {
    set par(leading: 2 * cell-padding)
    row.lines.map(spaced).join(linebreak())
  })
} else if "title" in row {
  let title = text(weight: 600, fill: accent, rich(row.title))
  table.header(level: 2, table.cell(colspan: count, align: left, fill: tint, title))
} else {
  if row.strong { (table.hline(stroke: hairline),) }
  row.cells.map(cell => table-cell(cell, row.strong))
}

// No line breaks after the hyphen of an acronym, or after the solidus of a unit.
#let unbroken(body) = {
  show regex("[^ ]+[-/][^ ]+"): box
  body
}
#let group-heading((title, span)) = table.cell(colspan: span, align: center + bottom, inset: (x: 3pt, y: 0pt), {
  if title != "" { block(width: 100%, inset: (y: 3pt), stroke: (bottom: hairline), bold(rich(title))) }
})

#let table-part(item, part, continued) = {
  let count = part.widths.len()
  let padding = if item.form { 6pt } else { cell-padding }
  let (rule, line) = (0.8pt + accent, part.size * 1pt + 2 * padding)
  set text(font: front.families, size: part.size * 1pt, top-edge: 0.86em, bottom-edge: -0.14em)
  set text(overhang: false, kerning: false, ligatures: false) // as layout.py measures it
  set par(leading: 0.25em, linebreaks: "simple")
  // The caption is part of the heading, so that every page of a long table says what it holds.
  let head = (
    if item.name != "" {
      let shown = caption(item, suffix: if continued { " (continued)" } else { "" })
      table.cell(colspan: count, align: left, inset: (x: 0pt, top: 0pt, bottom: 6pt), stroke: (:), shown)
    },
    if part.groups != () { part.groups.map(group-heading) },
    part.headings.map(title => table.cell(align: bottom, bold(unbroken(rich(title))))),
  ).filter(row => row != none)
  let first = int(item.name != "")
  table(
    columns: part.widths.map(width => width * 1pt),
    rows: (auto,) * head.len() + part.rows.map(row => if row.height == none { auto } else { row.height * line }),
    align: part.numbers.map(number => if number { right } else { left }),
    inset: part.margins.map(((before, after)) => (left: before * 1pt, right: after * 1pt, y: padding)),
    stroke: if item.form { (x, y) => if y >= first { hairline } },
    table.header(..head.flatten()),
    table.hline(y: first, stroke: rule),
    table.hline(y: head.len() - 1, position: bottom, stroke: 0.5pt + accent),
    ..part.rows.map(row => table-row(row, count)).flatten(),
    table.hline(stroke: rule),
  )
}

#let table-block(item) = for (index, part) in item.parts.enumerate() {
  let shown = block(breakable: part.breakable, above: 16pt, below: 16pt, {
    let whole = table-part(item, part, index > 0)
    if part.overhang > 0 { pad(x: -part.overhang * 1pt, whole) } else { whole }
    if index == item.parts.len() - 1 {
      set par(leading: 0.5em)
      for note in item.notes { block(above: 6pt, sans(size: 7.5pt, fill: muted, rich(note))) }
    }
  })
  if index == 0 { anchored(item, shown) } else { shown }
}

#let facts(item) = if item.pairs != () {
  set text(font: front.families, size: 9pt)
  set par(leading: 0.55em)
  block(above: 12pt, below: 14pt, table(
    columns: (front.label-width * 1pt, 1fr),
    inset: if item.form { (x: 5pt, y: 8pt) } else { (left: 0pt, right: 5pt, y: 5pt) },
    stroke: if item.form { hairline } else { (y: hairline, x: none) },
    ..item.pairs.map(((name, value)) => (text(fill: muted, rich(name)), rich(value))).flatten(),
  ))
}

// Blocks

#let section(item) = {
  if item.appendix { pagebreak(weak: true) }
  let number = item.number
  let numbering = if number != "" { (..) => number }
  anchored(item, heading(level: item.level, numbering: numbering, rich(item.title)))
}

#let figure-block(item) = anchored(item, block(breakable: false, sticky: item.sticky, width: 100%, above: 16pt, below: 18pt, {
  set par(leading: 0.55em)
  align(center, image(item.file, width: item.width * 1pt, alt: item.alt))
  if item.name != "" { block(above: 7pt, caption(item)) }
}))

// One that is wider than the page is set smaller, and never clipped.
#let equation(item) = anchored(item, block(breakable: false, above: 11pt, below: 11pt, grid(
  columns: (1fr, auto),
  align: horizon,
  layout(room => {
    let shown = math.equation(block: true, item.math.map(formula).join(linebreak()))
    let (needed, given) = (measure(shown).width, room.width - 6pt)
    if needed <= given { shown } else { scale(given / needed * 100%, reflow: true, box(width: needed, shown)) }
  }),
  "(" + item.number + ")",
)))

#let items(item) = {
  let entries = item.items.map(entry => [#rich(entry.text)#entry.lists.map(items).join()])
  if item.numbered { enum(start: item.start, ..entries) } else { list(..entries) }
}

#let references(item) = for source in item.sources {
  anchored(source, block(spacing: 8pt, grid(columns: (24pt, 1fr), source.name, rich(source.text))))
}

#let setters = (
  section: section,
  Paragraph: item => if item.text not in ("", ()) { block(sticky: item.sticky, width: 100%, par(rich(item.text))) },
  Prose: item => item.paragraphs.map(((words, is-rtl)) => text(dir: if is-rtl { rtl } else { ltr }, par(rich(words)))).join(),
  Heading: item => block(sticky: true, above: 15pt, below: 8pt, sans(size: 9.5pt, weight: 600, rich(item.text))),
  Items: items,
  Facts: facts,
  Table: table-block,
  Figure: figure-block,
  Equation: equation,
  References: references,
  PageBreak: _ => pagebreak(weak: true),
)
#let blocks(items) = for item in items { setters.at(item.kind)(item) }
#let pages(runs) = for run in runs {
  if run.landscape { page(flipped: true, blocks(run.items)) } else { blocks(run.items) }
}

// Pages

#let mark = if front.mark != "" {
  box(stroke: 0.6pt + accent, inset: (x: 6pt), outset: (y: 3.5pt), text(weight: 600, fill: accent, rich(front.mark)))
}
#let margin-line(start, end) = sans(size: 8pt, fill: muted, start + h(1fr) + end)
#let edition = rich(front.edition)

#set document(..front.metadata)
#set text(font: ("Libertinus Serif", ..front.families), size: 11pt, lang: "en")
#set par(leading: 0.62em, spacing: 1.05em, linebreaks: "optimized")
#set list(indent: 6pt, spacing: 0.8em, marker: text(fill: accent, "•"))
#set enum(indent: 6pt, spacing: 0.8em)
#show math.equation.where(block: true): set text(size: 10.5pt)
#show footnote.entry: set text(size: 9pt)
#set page(
  paper: "a4",
  margin: (x: 25mm, top: 27mm, bottom: 25mm),
  header: margin-line(rich(front.running-title), mark),
  footer: margin-line(edition, context [Page #here().page() of #counter(page).final().first()]),
)

#show heading: it => {
  let (size, above) = ((14pt, 26pt), (11pt, 19pt), (9.5pt, 15pt)).at(calc.min(it.level + int(not front.title-page), 3) - 1)
  set text(font: front.families, size: size, weight: 600, fill: accent)
  block(sticky: true, above: above, below: 10pt, if it.numbering == none { it.body } else {
    grid(columns: 2, column-gutter: 0.8em, (it.numbering)(), it.body)
  })
}
#show outline.entry: it => {
  let top = it.level == 1
  set text(font: front.families, size: 9.5pt, weight: if top { 600 } else { 400 })
  let number = (it.element.numbering)()
  let room = if not top { 30pt } else if number.len() > 3 { 66pt } else { 20pt }
  block(above: if top { 11pt } else { 6.5pt }, inset: (left: if top { 0pt } else { 20pt }), grid(
    columns: (room, 1fr, 24pt),
    align: (left, left, right + bottom),
    ..(number, it.body() + " " + box(width: 1fr, text(weight: 400, fill: muted, repeat(gap: 3pt, "."))), it.page())
      .map(part => link(it.element.location(), part)),
  ))
}

#let titles(size) = {
  set text(font: front.families)
  block(text(size: size, weight: 600, fill: accent, par(leading: 0.55em, rich(front.title))))
  if front.subtitle != "" { block(above: 0.7 * size, text(size: 0.3 * size + 6pt, fill: muted, rich(front.subtitle))) }
}
#let byline = {
  if front.authors != "" { block(above: 16pt, text(size: 12pt, unbroken(rich(front.authors)))) }
  if front.affiliations != () {
    set text(size: 9pt, style: "italic", fill: muted)
    block(above: 12pt, par(front.affiliations.map(rich).join(linebreak())))
  }
}

#if front.title-page {
  page(header: margin-line(none, mark), footer: none, {
    v(1fr)
    block(below: 14pt, sans(size: 15pt, weight: 600, rich(front.identifier)))
    block(below: 22pt, line(length: 100%, stroke: 1.6pt + accent))
    titles(24pt)
    block(above: 26pt, below: 30pt, sans(size: 11.5pt, weight: 600, edition))
    byline
    v(1.5fr)
    if abstract != () {
      block(above: 24pt, below: 12pt, sticky: true, line(length: 100%, stroke: hairline))
      block(sticky: true, sans(size: 10pt, weight: 600, fill: accent, "Abstract"))
      text(size: 10.5pt, blocks(abstract))
    }
    v(0.4fr)
  })
  pages(opening)
  if front.contents-depth > 0 {
    pagebreak(weak: true)
    outline(title: "Contents", depth: front.contents-depth)
    pagebreak(weak: true)
  }
} else {
  titles(17pt)
  byline
  block(above: 12pt, below: 16pt, line(length: 100%, stroke: 1.2pt + accent))
  blocks(abstract)
  pages(opening)
}

#pages(body)
