package io.dormouse.config.schema;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Declares a record component as a setting. The parser, the reference page and the Kura form are
 * all made from this one declaration.
 *
 * <p>The component's type is the setting's type: text, {@link Secret}, a boolean or number, {@code
 * Duration}, {@code Instant}, {@code Path}, {@code URI}, {@code DutyCycle}, {@code NodeSettings},
 * an enum, another such record, {@link Overrides} of one, a list or map of these, or a class with a
 * static {@code parse(String)} that reads its {@code toString()}.
 *
 * <p>A {@code @Nullable} component may be left out, and so may a list, a map or a section. Any
 * other needs a default or a value. To refuse a combination of values, throw {@code
 * IllegalArgumentException("key: why")} from the record's constructor.
 */
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.RECORD_COMPONENT)
public @interface Setting {
  /** The key, where it is not the component's name in kebab case. */
  String key() default "";

  /** A few words for a form, where the key would not do. */
  String label() default "";

  /** A sentence or two for the operator. */
  String doc();

  /** The default, written as in the file. */
  String byDefault() default "";

  /** The lowest value, written as in the file. */
  String min() default "";

  /** The highest value, written as in the file. */
  String max() default "";

  /** What a number measures. */
  Unit unit() default Unit.NONE;

  /** The texts that are allowed; for a {@code URI}, its schemes. */
  String[] choices() default {};

  /** A regular expression that the whole text must match. Give {@link #allowed} as well. */
  String pattern() default "";

  /** What is allowed, in words, for a {@link #pattern} or a type with its own {@code parse}. */
  String allowed() default "";

  /** Whether the value is never shown. A {@link Secret} needs no such mark. */
  boolean secret() default false;

  /** Whether a list needs at least one item. */
  boolean required() default false;
}
