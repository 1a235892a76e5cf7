package org.eclipse.kura.cloudconnection.message;

import java.util.Map;
import org.eclipse.kura.message.KuraPayload;

/** A stand-in for Kura's type of this name, with only what Dormouse uses. */
public record KuraMessage(KuraPayload payload, Map<String, Object> properties) {}
