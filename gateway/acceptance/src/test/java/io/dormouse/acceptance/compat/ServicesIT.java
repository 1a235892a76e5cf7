package io.dormouse.acceptance.compat;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertAll;

import java.nio.file.Path;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.io.TempDir;

/** Runs both builds on the same input, and compares their routes, topics and series. */
class ServicesIT {
  @AutoClose private final Cleanup cleanup = new Cleanup();
  @TempDir Path folder;

  @EachRelease
  void routesTopicsAndSeriesRemain(Build release) throws Exception {
    Both<Site> sites = Both.ask(release, build -> new Site(build, folder, cleanup).start());
    OpenApiFile releasedApi = OpenApiFile.of(sites.released().gateway);
    OpenApiFile todaysApi = OpenApiFile.of(sites.today().gateway);

    assertAll(
        () -> releasedApi.facts().assertKeptBy(todaysApi.facts(), release),
        () ->
            Facts.assertNone(
                "These bounds are narrower than in " + release,
                todaysApi.narrowedSince(releasedApi)),
        () -> tour(sites, releasedApi, release));
  }

  private static void tour(Both<Site> sites, OpenApiFile api, Build release) throws Exception {
    Both<Tour.Outcome> tours = Both.ask(release, build -> new Tour(sites.of(build), api).take());
    Tour.Outcome released = tours.released();
    Tour.Outcome today = tours.today();

    assertThat(released.refusals())
        .as("the calls for which ExampleCalls has no arguments that suit %s", release)
        .isEmpty();
    assertAll(
        () ->
            Facts.assertNone(
                "Today's build refuses calls that " + release + " took", today.refusals()),
        () -> released.http().assertKeptBy(today.http(), release),
        () -> released.mqtt().assertKeptBy(today.mqtt(), release),
        () -> released.influx().assertKeptBy(today.influx(), release));
  }
}
