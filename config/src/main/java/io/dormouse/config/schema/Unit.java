package io.dormouse.config.schema;

import java.math.BigDecimal;
import java.math.MathContext;
import java.text.Normalizer;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What a number measures. Values are held in the unit that the constant is named after. */
public enum Unit {
  NONE("=1"),
  /** Written in percent, and held as a share from 0 to 1. */
  PERCENT("%=0.01"),
  SECONDS(
      "d=86400 h=3600 min=60 s=1 ms=1e-3 us=1e-6",
      "day=86400 days=86400 hr=3600 hour=3600 hours=3600 m=60 mins=60 minute=60 minutes=60 sec=1"
          + " secs=1 second=1 seconds=1 \u03BCs=1e-6 w=604800 week=604800 weeks=604800"),
  VOLTS("V=1 mV=1e-3", "volt=1 volts=1"),
  JOULES("kJ=1e3 J=1 mJ=1e-3 uJ=1e-6", "Wh=3600 mWh=3.6 \u03BCJ=1e-6"),
  WATTS("W=1 mW=1e-3 uW=1e-6", "\u03BCW=1e-6"),
  AMPERES("A=1 mA=1e-3 uA=1e-6", "\u03BCA=1e-6 nA=1e-9"),
  MILLIAMP_HOURS("mAh=1", "Ah=1e3"),
  METRES("m=1", "km=1e3 cm=1e-2"),
  BYTES("GiB=1073741824 GB=1e9 MiB=1048576 MB=1e6 KiB=1024 kB=1e3 B=1", "bytes=1"),
  BITS_PER_SECOND("kbit/s=1e3 bit/s=1", "Mbit/s=1e6 kbps=1e3 bps=1"),
  DBM("dBm=1"),
  DB("dB=1"),
  PPM("ppm=1");

  private static final Pattern QUANTITY =
      Pattern.compile("([+-]?(?:\\d+(?:[.,]\\d*)?|[.,]\\d+)(?:[eE][+-]?\\d{1,2})?) ?(\\D*)");
  private static final Pattern THOUSANDS = Pattern.compile("[+-]?[1-9]\\d{0,2},\\d{3}");
  private static final int MAX_LENGTH = 64;

  /** The symbols that values are printed with, largest first. */
  private final Map<String, BigDecimal> symbols;

  private final Map<String, BigDecimal> spellings;

  Unit(String symbols) {
    this(symbols, symbols);
  }

  Unit(String symbols, String alsoRead) {
    this.symbols = factors(symbols);
    this.spellings = factors(symbols + " " + alsoRead);
  }

  /** Reads "2.4V", "2,4 V" or "2400 mV", or throws {@link IllegalArgumentException}. */
  public double parse(String text) {
    return exact(text).doubleValue();
  }

  /** Writes a value so that {@link #parse} reads it back. */
  public String format(double value) {
    return format(BigDecimal.valueOf(value));
  }

  BigDecimal exact(String text) {
    String tidy = Normalizer.normalize(text, Normalizer.Form.NFKC).replace('\u2212', '-').strip();
    Matcher quantity = QUANTITY.matcher(tidy);
    if (tidy.length() > MAX_LENGTH || !quantity.matches()) {
      throw new IllegalArgumentException();
    }
    if (THOUSANDS.matcher(quantity.group(1)).matches()) {
      throw new IllegalArgumentException(
          "the comma could mark decimals or thousands; use a point, or leave it out");
    }
    BigDecimal number = new BigDecimal(quantity.group(1).replace(',', '.'));
    String symbol = quantity.group(2).strip();
    return number.signum() == 0 && symbol.isEmpty() ? number : number.multiply(factor(symbol));
  }

  /** Takes the largest symbol that leaves a short number of at least 1. */
  String format(BigDecimal value) {
    String written = "";
    for (Map.Entry<String, BigDecimal> symbol : symbols.entrySet()) {
      BigDecimal number = value.divide(symbol.getValue(), MathContext.DECIMAL128);
      number = number.stripTrailingZeros();
      written = number.toPlainString() + symbol.getKey();
      boolean fits =
          value.signum() == 0
              ? symbol.getValue().compareTo(BigDecimal.ONE) == 0
              : number.abs().compareTo(BigDecimal.ONE) >= 0 && number.scale() <= decimals();
      if (fits) {
        break;
      }
    }
    return written;
  }

  /** The symbols, for people: "V or mV". */
  String symbols() {
    return KeyMessages.either(symbols.keySet());
  }

  private int decimals() {
    return this == SECONDS || this == BYTES ? 0 : 3;
  }

  private BigDecimal factor(String symbol) {
    // "MJ" is not "mJ", and "M" may be months, but nobody means megavolts by "MV".
    boolean caseMatters =
        this == SECONDS
            ? symbol.equals("M")
            : (this == JOULES || this == WATTS) && symbol.startsWith("M");
    for (Map.Entry<String, BigDecimal> known : spellings.entrySet()) {
      if (!caseMatters && known.getKey().equalsIgnoreCase(symbol)) {
        return known.getValue();
      }
    }
    String problem = symbol.isEmpty() ? "the unit is missing: " : "the unit must be ";
    throw new IllegalArgumentException(this == NONE ? null : problem + symbols());
  }

  private static Map<String, BigDecimal> factors(String table) {
    Map<String, BigDecimal> factors = new LinkedHashMap<>();
    for (String entry : table.split(" ")) {
      String[] parts = entry.split("=");
      factors.put(parts[0], new BigDecimal(parts[1]));
    }
    return factors;
  }
}
