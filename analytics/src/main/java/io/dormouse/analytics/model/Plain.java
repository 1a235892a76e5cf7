package io.dormouse.analytics.model;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Checked conversions between our types and the plain values of JSON and YAML. */
public final class Plain {
  private static final int MAX_SLOTS = 0xFFFF;

  private Plain() {}

  public static double number(@Nullable Object plain, double min, double max) {
    if (plain instanceof Number number
        && number.doubleValue() >= min
        && number.doubleValue() <= max) {
      return number.doubleValue();
    }
    throw expected("a number from " + text(min) + " to " + text(max), plain);
  }

  public static int whole(@Nullable Object plain, int min, int max) {
    if (plain instanceof Number number
        && number.doubleValue() == number.intValue()
        && number.intValue() >= min
        && number.intValue() <= max) {
      return number.intValue();
    }
    throw expected("a whole number from " + min + " to " + max, plain);
  }

  public static boolean flag(@Nullable Object plain) {
    if (plain instanceof Boolean flag) {
      return flag;
    }
    throw expected("true or false", plain);
  }

  public static NodeId nodeId(@Nullable Object plain) {
    if (plain instanceof String text) {
      return NodeId.parse(text);
    }
    throw expected("a node id in quotes, such as \"002a\"", plain);
  }

  static Map<String, Object> of(SlotPlan plan) {
    Map<String, Object> plain = new LinkedHashMap<>();
    plain.put("access", name(plan.access()));
    plain.put("id", plan.id());
    plain.put("id_count", plan.idCount());
    plain.put("cycle", plan.cycle());
    plain.put("critical_band", plan.bands().critical());
    plain.put("owner_band", plan.bands().owner());
    plain.put("reservations", plan.reservations().stream().map(Plain::of).toList());
    return plain;
  }

  private static Map<String, Object> of(SlotPlan.Reservation reservation) {
    Map<String, Object> plain = new LinkedHashMap<>();
    plain.put("first_slot", reservation.firstSlot());
    plain.put("slots", reservation.slots());
    plain.put("role", name(reservation.role()));
    return plain;
  }

  static SlotPlan slotPlan(Object plain) {
    if (!(plain instanceof Map<?, ?> plan && plan.get("reservations") instanceof List<?> list)) {
      throw expected(
          "an object with access, id, id_count, cycle, critical_band, owner_band and reservations",
          plain);
    }
    return new SlotPlan(
        choice(plan.get("access"), SlotPlan.Access.values()),
        whole(plan.get("id"), 0, MAX_SLOTS),
        whole(plan.get("id_count"), 0, MAX_SLOTS),
        whole(plan.get("cycle"), 0, MAX_SLOTS),
        new SlotPlan.Bands(
            whole(plan.get("critical_band"), 0, MAX_SLOTS),
            whole(plan.get("owner_band"), 0, MAX_SLOTS)),
        list.stream().map(Plain::reservation).toList());
  }

  private static <E extends Enum<E>> E choice(@Nullable Object plain, E[] choices) {
    for (E choice : choices) {
      if (plain instanceof String text && choice.name().equalsIgnoreCase(text)) {
        return choice;
      }
    }
    throw expected("one of " + Arrays.stream(choices).map(Plain::name).toList(), plain);
  }

  private static String name(Enum<?> choice) {
    return choice.name().toLowerCase(Locale.ROOT);
  }

  private static SlotPlan.Reservation reservation(@Nullable Object plain) {
    if (!(plain instanceof Map<?, ?> fields)) {
      throw expected("a reservation with first_slot, slots and role", plain);
    }
    return new SlotPlan.Reservation(
        whole(fields.get("first_slot"), 0, MAX_SLOTS),
        whole(fields.get("slots"), 1, MAX_SLOTS),
        choice(fields.get("role"), SlotPlan.Role.values()));
  }

  private static String text(double number) {
    return BigDecimal.valueOf(number).stripTrailingZeros().toPlainString();
  }

  private static IllegalArgumentException expected(String what, @Nullable Object got) {
    String shown = got instanceof String ? "\"" + got + "\"" : String.valueOf(got);
    return new IllegalArgumentException("expected " + what + ", but got " + shown);
  }
}
