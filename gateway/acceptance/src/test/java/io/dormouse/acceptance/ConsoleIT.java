package io.dormouse.acceptance;

import static com.microsoft.playwright.assertions.PlaywrightAssertions.assertThat;

import com.microsoft.playwright.Download;
import com.microsoft.playwright.Locator;
import com.microsoft.playwright.Page;
import com.microsoft.playwright.Route;
import com.microsoft.playwright.options.AriaRole;
import io.dormouse.testbed.Child;
import io.dormouse.testbed.Loopback;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.assertj.core.api.Assertions;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;

/** An operator's session in Chromium, against the real process on a simulated field. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class ConsoleIT {
  private static final String TOKEN = "the-operators-token";
  private static final String READ_TOKEN = "the-visitors-token";

  private static final String FIELD =
      """
      duration: 1h
      radio: cc2420
      sink: always-on
      battery: 20kJ
      batteries: [{nodes: [3], charge: 12%}]
      topology: {kind: star, nodes: 6, radius: 20m, range: 50m, carrier-sense: 50m}
      mac: {duty: 10%}
      traffic: [{from: all, every: 1s}]
      """;

  private static final String SETTINGS =
      """
      data-dir: data
      radios: [{type: simulated, scenario: field.yaml}]
      control: {policy: fixed, interval: 500ms}
      http: {listen: "127.0.0.1:%d", token: %s, read-token: %s}
      groups:
        hall: {members: ["0001", "0002", "0003", "0004", "0005"], pin: {report_period_s: 2}}
      """;

  private final int port = Loopback.freePort();
  private final String address = "http://" + Loopback.HOST + ":" + port + "/";
  private final List<String> faults = new ArrayList<>();
  private Child gateway;
  private Chromium browser;
  private Page page;

  @BeforeAll
  void start(@TempDir Path folder) throws IOException {
    Files.writeString(folder.resolve("field.yaml"), FIELD);
    Path settings =
        Files.writeString(folder.resolve("site.yaml"), SETTINGS.formatted(port, TOKEN, READ_TOKEN));
    gateway =
        Child.dormouse(folder.resolve("log"), Map.of(), "run", "--config", settings.toString());
    browser = new Chromium();
    gateway.awaitUntil(() -> Loopback.isListening(port));
  }

  @AfterAll
  void stop() {
    gateway.close();
    browser.close();
  }

  @BeforeEach
  void openATab() {
    faults.clear();
    page = browser.newPage();
    page.onPageError(faults::add);
    page.onConsoleMessage(
        message -> {
          if (message.text().contains("Content Security Policy")) {
            faults.add(message.text());
          }
        });
    page.onRequest(
        request -> {
          if (!request.url().replaceFirst("^blob:", "").startsWith(address)) {
            faults.add("an outside request: " + request.url());
          }
        });
  }

  @AfterEach
  void closeTheTab() {
    page.close();
    Assertions.assertThat(faults).isEmpty();
  }

  @Test
  void anOperatorRetunesTheWeakestNodeAndAcknowledgesItsAlert() {
    page.navigate(address);
    page.getByLabel("Token").fill("a wrong one");
    press("Sign in");
    assertThat(page.getByRole(AriaRole.ALERT)).hasText("That is not this gateway's token.");
    page.getByLabel("Token").fill(TOKEN);
    page.getByLabel("Your name").fill("night shift");
    press("Sign in");

    visit("Nodes");
    press("Battery");
    Locator weakest = page.locator("tbody tr").first();
    assertThat(weakest).containsText("12 %");
    weakest.getByRole(AriaRole.LINK).click();
    assertThat(page.locator("h1")).hasText("0003");

    press("Change settings");
    page.getByLabel("Duty cycle").fill("500");
    press("Send");
    assertThat(page.locator("dialog .error")).containsText("duty_percent: expected a number");
    page.getByLabel("Duty cycle").fill("5");
    press("Send");
    Locator duty = row("Duty cycle").getByRole(AriaRole.CELL);
    assertThat(duty.nth(2)).hasText("5 %");
    assertThat(duty.nth(3)).hasText("Confirmed");
    assertThat(page.locator("figure canvas").first()).isVisible();

    visit("Alerts");
    row("Battery low").getByRole(AriaRole.BUTTON).click();
    assertThat(row("Battery low")).containsText("Acknowledged by night shift");

    visit("Audit");
    assertThat(row("Duty cycle 5 %")).containsText("night shift");

    visit("Batteries");
    assertThat(page.locator("tbody tr").first()).containsText("0003");
    Download list = page.waitForDownload(() -> press("Export CSV"));
    Assertions.assertThat(list.path()).content().contains("0003");
  }

  @Test
  void aNameWithMarkupStaysText() {
    String name = "<b>Tom & \"Jerry\"</b>";
    page.navigate(address + "#token=" + TOKEN);
    visit("Nodes");
    page.locator("tbody a[href$='0001']").click();

    press("Name and group");
    page.locator("input[name=name]").fill(name);
    page.keyboard().press("Enter");
    assertThat(page.locator("h1")).hasText(name);

    visit("Nodes");
    page.getByLabel("Find nodes").fill("jerry");
    assertThat(page.locator("tbody a")).hasText(new String[] {name});
    Assertions.assertThat(page.url()).doesNotContain(TOKEN);
  }

  @Test
  void aRolloutIsTriedStartedAndAborted() {
    page.navigate(address + "#token=" + TOKEN);
    visit("Nodes");
    assertThat(page.locator("tbody").getByText("10 %").first()).isVisible();

    visit("Rollouts");
    press("New rollout");
    page.getByLabel("Contention window").fill("15");
    press("Dry run");
    assertThat(page.locator("dialog")).containsText("Canaries: 1 node");
    press("Start");
    assertThat(page.locator("main .badge")).hasText("Running");

    press("Abort");
    page.locator("dialog button.danger").click();
    assertThat(page.locator("main .badge")).hasText("Rolled back");
  }

  @Test
  void aGroupIsPinnedAndUnpinnedAndTheModeSwitched() {
    page.navigate(address + "#token=" + TOKEN);
    visit("Nodes");
    assertThat(page.locator("tbody").getByText(Pattern.compile("^(10|5)\\s%$"))).hasCount(5);

    visit("Groups");
    press("Change now");
    page.getByLabel("Event hold").fill("7");
    press("Pin");
    assertThat(row("hall")).containsText("Event hold 7 s");
    press("Unpin");
    page.keyboard().press("Enter");
    assertThat(row("hall")).not().containsText("Event hold");

    visit("Overview");
    press("Change policy");
    page.locator("select[name=mode]").selectOption("observe");
    press("Save");
    assertThat(page.locator("main")).containsText("Observing");
  }

  @Test
  void aVisitorWalksTheMapByKeyboardAndIsOfferedNoChanges() {
    page.navigate(address + "#token=" + READ_TOKEN);
    visit("Map");
    assertThat(page.locator("main")).containsText("5 nodes");

    Stream.of("ArrowDown", "ArrowRight", "Enter").forEach(page.locator("canvas")::press);

    assertThat(page.locator("h1")).hasText("0002");
    assertThat(page.getByText("Name and group")).hasCount(1);
    assertThat(page.getByText("Name and group")).isHidden();
  }

  @Test
  void theOverviewNamesAProblemOfHealthThatHasNoPlaceOfItsOwn() {
    page.route(
        "**/api/operations/status",
        route -> {
          String status = route.fetch().text();
          String ill = status.replace("\"problems\":[]", "\"problems\":[\"clock is wrong\"]");
          route.fulfill(new Route.FulfillOptions().setContentType("application/json").setBody(ill));
        });
    page.navigate(address + "#token=" + READ_TOKEN);

    assertThat(page.locator(".notice.critical"))
        .hasText("The gateway is not healthy: clock is wrong.");
    page.unrouteAll();
  }

  private void visit(String name) {
    page.getByRole(AriaRole.NAVIGATION).getByText(name).click();
    assertThat(page.locator("h1")).containsText(name);
  }

  private void press(String name) {
    page.getByRole(AriaRole.BUTTON, new Page.GetByRoleOptions().setName(name).setExact(true))
        .click();
  }

  private Locator row(String text) {
    return page.locator("tbody tr", new Page.LocatorOptions().setHasText(text)).first();
  }
}
