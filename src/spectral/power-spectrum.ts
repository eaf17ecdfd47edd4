/** The spectrum of a signal sampled at even intervals. */
export interface PowerSpectrum {
  /** The spacing of independent frequencies: one over the signal's duration. */
  readonly resolution: number;
  /** The highest frequency that the samples can hold. */
  readonly nyquist: number;
  /** The amplitude of the sinusoid at any frequency. Its power is half the square of this. */
  amplitude(frequency: number): number;
}

/**
 * The signal is weighted by sin⁶, the cube of Hann's window. That widens a peak to four bins on either side, but
 * without it a tone that falls between bins would leak over harmonics a millionth of its size.
 */
export function powerSpectrum(signal: ArrayLike<number>, interval: number): PowerSpectrum {
  const count = signal.length;
  const window = Float64Array.from(signal, (_, k) => Math.sin((Math.PI * k) / (count - 1)) ** 6);
  const total = window.reduce((sum, weight) => sum + weight);
  const mean = window.reduce((sum, weight, k) => sum + weight * signal[k], 0) / total;
  const weighted = window.map((weight, k) => (2 * weight * (signal[k] - mean)) / total);
  return {
    resolution: 1 / ((count - 1) * interval),
    nyquist: 0.5 / interval,
    amplitude(frequency) {
      const [cos, sin] = [Math.cos(2 * Math.PI * frequency * interval), Math.sin(2 * Math.PI * frequency * interval)];
      let real = 0;
      let imaginary = 0;
      for (let k = 0; k < count; k++) {
        const turned = real * cos - imaginary * sin + weighted[k];
        imaginary = real * sin + imaginary * cos;
        real = turned;
      }
      return Math.hypot(real, imaginary);
    },
  };
}
