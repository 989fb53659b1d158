package dev.weir.router.lines;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DecimalsTest {
  @Test
  void agreesWithTheJdkOnAnyMixOfANumbersCharacters() {
    Random random = new Random(1);
    String alphabet = "01234567890123456789012345678901234567890123456789..-+eE";
    for (int i = 0; i < 50_000; i++) {
      StringBuilder text = new StringBuilder();
      random
          .ints(random.nextInt(22), 0, alphabet.length())
          .forEach(at -> text.append(alphabet.charAt(at)));
      assertThat(Double.valueOf(parse(text.toString())))
          .as("%s", text)
          .isEqualTo(byTheJdk(text.toString()));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"", ".", "NaN", "Infinity", "1f", "0x1p3", " 1", "1,5", "1e999"})
  void allElseIsNaN(String text) {
    assertThat(parse(text)).isNaN();
  }

  private static double parse(String text) {
    return Decimals.parse(Text.of("9" + text + "9"), 1, 1 + text.length());
  }

  private static Double byTheJdk(String text) {
    try {
      double value = Double.parseDouble(text);
      return Double.isFinite(value) ? value : Double.NaN;
    } catch (NumberFormatException e) {
      return Double.NaN;
    }
  }
}
