package io.dormouse.config.settings;

/** The check that two settings of a section are the right way round. */
final class OrderCheck {
  private OrderCheck() {}

  static <T extends Comparable<? super T>> void require(
      String lowKey, T low, String highKey, T high) {
    if (low.compareTo(high) > 0) {
      throw new IllegalArgumentException(lowKey + ": this must not be above " + highKey);
    }
  }
}
