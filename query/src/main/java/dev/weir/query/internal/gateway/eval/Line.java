package dev.weir.query.internal.gateway.eval;

import java.util.Arrays;

/** A straight line fitted to points, at least two of which differ in x. */
record Line(double intercept, double slope) {
  // Huber's constant, for 95% of least squares' efficiency on normal noise.
  private static final double HUBER = 1.345;

  /** The median of the size of a standard normal value. */
  static final double NORMAL_MEDIAN_DEVIATION = 0.6744897501960817;

  private static final int MAX_ROUNDS = 100;
  private static final double TOLERANCE = 1e-10;

  double at(double x) {
    return intercept + slope * x;
  }

  static Line leastSquares(double[] x, double[] y) {
    double[] equal = new double[x.length];
    Arrays.fill(equal, 1);
    return weighted(x, y, equal);
  }

  /** Huber's loss, by iteratively reweighted least squares. Each round takes the scale anew. */
  static Line robust(double[] x, double[] y) {
    Line line = leastSquares(x, y);
    double[] residuals = new double[x.length];
    double[] weights = new double[x.length];
    for (int round = 0; round < MAX_ROUNDS; round++) {
      Line last = line;
      Arrays.setAll(residuals, i -> Math.abs(y[i] - last.at(x[i])));
      double limit = HUBER * Statistics.median(residuals) / NORMAL_MEDIAN_DEVIATION;
      if (!(limit > 0)) {
        break;
      }
      Arrays.setAll(weights, i -> Math.min(1, limit / residuals[i]));
      line = weighted(x, y, weights);
      double first = x[0];
      double end = x[x.length - 1];
      double moved =
          Math.abs(line.at(first) - last.at(first)) + Math.abs(line.at(end) - last.at(end));
      if (moved <= TOLERANCE * limit) {
        break;
      }
    }
    return line;
  }

  private static Line weighted(double[] x, double[] y, double[] weights) {
    // Relative to the first value, so that a flat series gives exactly itself.
    double total = 0;
    double meanX = 0;
    double meanY = 0;
    for (int i = 0; i < x.length; i++) {
      total += weights[i];
      meanX += weights[i] * x[i];
      meanY += weights[i] * (y[i] - y[0]);
    }
    meanX /= total;
    meanY /= total;
    double covariance = 0;
    double variance = 0;
    for (int i = 0; i < x.length; i++) {
      covariance += weights[i] * (x[i] - meanX) * (y[i] - y[0] - meanY);
      variance += weights[i] * (x[i] - meanX) * (x[i] - meanX);
    }
    double slope = covariance / variance;
    return new Line(y[0] + meanY - slope * meanX, slope);
  }
}
