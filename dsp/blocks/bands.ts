/** Glasberg and Moore's ERB-number scale. */
export function hzToErb(frequencyHz: number): number {
  return 21.4 * Math.log10(1 + 0.00437 * frequencyHz);
}

export function erbToHz(erb: number): number {
  return (10 ** (erb / 21.4) - 1) / 0.00437;
}

/**
 * The first bin of each band, then the padded end of the spectrum. Bands are `widthErb` wide and at least
 * `minBins`. Edges fall on multiples of four, so that kernels can work on whole vectors.
 */
export function erbBandEdges(fftSize: number, sampleRate: number, widthErb = 1, minBins = 4): number[] {
  const binHz = sampleRate / fftSize;
  const edges = [0];
  for (let start = 0; ; ) {
    const wantedBins = erbToHz(hzToErb(start * binHz) + widthErb) / binHz - start;
    const width = 4 * Math.max(Math.ceil(minBins / 4), Math.round(wantedBins / 4));
    start += width;
    if (start + width / 2 > fftSize / 2) return [...edges, fftSize / 2 + 4];
    edges.push(start);
  }
}

export function bandCentresHz(edges: readonly number[], fftSize: number, sampleRate: number): number[] {
  return edges
    .slice(1)
    .map((end, band) => (((edges[band] + Math.min(end, fftSize / 2 + 1) - 1) / 2) * sampleRate) / fftSize);
}
