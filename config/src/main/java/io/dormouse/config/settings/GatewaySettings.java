package io.dormouse.config.settings;

import io.dormouse.config.schema.Setting;

/** The section {@code gateway}. */
public record GatewaySettings(
    @Setting(
            doc = "Names this gateway in MQTT topics and InfluxDB tags.",
            byDefault = "gateway",
            pattern = "[\\p{L}\\p{N}._-]{1,64}",
            allowed = "up to 64 letters, digits, dots, dashes and underscores")
        String id,
    @Setting(
            doc = "The group of gateways whose fleet topic this one follows.",
            byDefault = "default",
            pattern = "[\\p{L}\\p{N}._-]{1,64}",
            allowed = "up to 64 letters, digits, dots, dashes and underscores")
        String fleet,
    @Setting(
            label = "Most nodes",
            doc = "Further nodes are refused and counted.",
            byDefault = "20000",
            min = "1",
            max = "1000000")
        int maxNodes) {}
