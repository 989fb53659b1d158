package dev.weir.cli.usage.report;

/**
 * The usage of one metric, tenant, rule, pool or group. Series are counted as a store does.
 *
 * @param outputSeries what is written: no more than the series limits let through
 * @param wantedSeries the outputs that there would be without those limits
 * @param outputSeriesThisHour distinct outputs since the hour began, before limits
 */
public record Figures(
    long inputSeries,
    long outputSeries,
    long wantedSeries,
    double inputSamplesPerSecond,
    double outputSamplesPerSecond,
    long inputSeriesThisHour,
    long outputSeriesThisHour,
    long inputSeriesLastHour,
    long outputSeriesLastHour) {
  public static final Figures NONE = new Figures(0, 0, 0, 0, 0, 0, 0, 0, 0);

  /** The same, where a limit lets only so many outputs through. */
  public Figures cappedAt(long series) {
    if (series >= outputSeries) {
      return this;
    }
    return new Figures(
        inputSeries,
        Math.max(0, series),
        wantedSeries,
        inputSamplesPerSecond,
        rounded(outputSamplesPerSecond * Math.max(0, series) / Math.max(1, outputSeries)),
        inputSeriesThisHour,
        outputSeriesThisHour,
        inputSeriesLastHour,
        outputSeriesLastHour);
  }

  /** The outputs that limits keep out. */
  public long excess() {
    return wantedSeries - outputSeries;
  }

  public static double rounded(double rate) {
    return Math.round(rate * 1000) / 1000.0;
  }
}
