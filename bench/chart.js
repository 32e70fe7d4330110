// Draws the ratios as bars, on a scale where 1 is level with the peer.
const [ROW, LABELS, SCALE, MARGIN, MAX_RATIO] = [22, 360, 170, 30, 2];

function escapeXml(text) {
  return text.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function drawChart(results) {
  const rows = results.filter(({ ratio }) => ratio <= MAX_RATIO);
  const [width, height] = [LABELS + SCALE * MAX_RATIO + 50, rows.length * ROW + 2 * MARGIN];
  const bars = rows.map(({ name, peerName, ratio }, row) => {
    const [y, length] = [MARGIN + row * ROW, Math.round(ratio * SCALE)];
    return `<text x="${LABELS - 8}" y="${y + 14}" text-anchor="end">${escapeXml(`${name}, vs ${peerName}`)}</text>
<rect x="${LABELS}" y="${y + 2}" width="${length}" height="${ROW - 6}" fill="${ratio <= 1 ? '#2a7f62' : '#b5651d'}"/>
<text x="${LABELS + length + 5}" y="${y + 14}">${ratio.toFixed(2)}</text>`;
  });
  const level = LABELS + SCALE;
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" font-family="sans-serif" font-size="12">
<title>The time that rowrace takes, over its peer's</title>
<rect width="${width}" height="${height}" fill="white"/>
<path d="M${level} ${MARGIN - 6}V${height - MARGIN}" stroke="#888" stroke-dasharray="3"/>
<text x="${level}" y="${MARGIN - 12}" text-anchor="middle">the peer's time (shorter is faster)</text>
${bars.join('\n')}
</svg>
`;
}
