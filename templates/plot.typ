// Draws a plot whose points are given as places from 0 to 1. Styles differ in shape and dash, not in colour.

#let plot-dashes = ("solid", "dashed", "dotted", "dash-dotted")
#let plot-stroke(series) = (
  thickness: if series.mark == "line" { 0.9pt } else { 0.55pt },
  paint: if series.mark == "guide" { luma(80) } else { black },
  dash: plot-dashes.at(calc.rem(series.style, 4)),
)

// The corners of each marker, and whether it is filled.
#let ring(corners, turn, size) = range(corners).map(index => {
  let angle = 360deg * index / corners + turn
  (size * calc.sin(angle), -size * calc.cos(angle))
})
#let plot-markers = (
  (ring(10, 0deg, 2pt), true), (ring(4, 45deg, 2.6pt), false), (ring(3, 0deg, 2.8pt), true), (ring(4, 0deg, 2.8pt), false),
  (ring(4, 45deg, 2.5pt), true), (ring(3, 0deg, 3pt), false), (ring(10, 0deg, 2.1pt), false), (ring(4, 0deg, 2.7pt), true),
)
#let plot-star = (ring(5, 0deg, 5pt).zip(ring(5, 36deg, 2.1pt)).join(), false)

#let outline-of(points) = (curve.move(points.first()), ..points.slice(1).map(curve.line))

// One series, with its points as lengths from the top left. `floor` and `bar` are for bars.
#let draw-series(series, points, floor, bar) = place(top + left, {
  let closed(corners) = outline-of(corners) + (curve.close(mode: "straight"),)
  if series.mark in ("points", "target") {
    let (corners, filled) = if series.mark == "target" { plot-star } else { plot-markers.at(calc.rem(series.style, 8)) }
    let each = points.map(((x, y)) => closed(corners.map(((dx, dy)) => (x + dx, y + dy))))
    curve(fill: if filled { black } else { white }, stroke: 0.6pt, ..each.join())
  } else if series.mark == "bars" {
    let each = points.map(((x, y)) => closed(((x - bar / 2, floor), (x - bar / 2, y), (x + bar / 2, y), (x + bar / 2, floor))))
    curve(fill: if series.style == 0 { luma(205) } else { luma(70) }, stroke: 0.4pt, ..each.join())
  } else if series.mark == "band" {
    curve(fill: luma(222), ..closed(points))
  } else if series.mark == "rules" {
    curve(stroke: plot-stroke(series), ..points.chunks(2).map(outline-of).join())
  } else {
    curve(stroke: plot-stroke(series), ..outline-of(points))
  }
})

#let plot-key(series) = box(inset: (x: 5pt), {
  let points = if series.mark in ("points", "target") { ((8pt, 3pt),) }
    else if series.mark == "bars" { ((8pt, 0pt),) }
    else if series.mark == "band" { ((0pt, 0pt), (16pt, 0pt), (16pt, 6pt), (0pt, 6pt)) }
    else { ((0pt, 3pt), (16pt, 3pt)) }
  box(width: 19pt, height: 6pt, draw-series(series, points, 6pt, 10pt))
  series.label
})

#let plot(part) = {
  set text(size: 8pt)
  let (width, height) = if part.half { (58mm, 42mm) } else { (128mm, 60mm) }
  let (margin, foot) = (17mm, 9.5mm)
  let at((x, y)) = (x * width, (1 - y) * height)
  let grid-lines = part.x.ticks.map(((x, _)) => ((x, 0), (x, 1))) + part.y.ticks.map(((y, _)) => ((0, y), (1, y)))
  let area = box(width: width, height: height, stroke: 0.6pt, clip: true, {
    for series in part.series.filter(series => series.mark == "band") { draw-series(series, series.points.map(at), height, 0pt) }
    if grid-lines.len() > 0 {
      place(top + left, curve(stroke: 0.25pt + luma(195), ..grid-lines.map(ends => outline-of(ends.map(at))).join()))
    }
    for series in part.series.filter(series => series.mark != "band") { draw-series(series, series.points.map(at), height, part.bar * width) }
  })
  let put(x, y, size, side, body) = place(top + left, dx: x, dy: y, box(width: size, align(side, body)))
  align(center, {
    block(width: margin + width + 5mm, height: height + foot, {
      place(top + left, dx: margin, area)
      for (x, label) in part.x.ticks.filter(tick => tick.at(1) != "") { put(margin + x * width - 12mm, height + 4pt, 24mm, center, label) }
      for (y, label) in part.y.ticks.filter(tick => tick.at(1) != "") { put(0mm, (1 - y) * height - 2.7pt, margin - 3pt, right, label) }
      put(margin, height + 6mm, width, center, part.x.label)
      place(top + left, rotate(-90deg, reflow: true, box(width: height, align(center, part.y.label))))
    })
    let keys = part.series.filter(series => series.label != none)
    if keys.len() > 0 { block(above: 0.8em, keys.map(plot-key).join()) }
  })
}
