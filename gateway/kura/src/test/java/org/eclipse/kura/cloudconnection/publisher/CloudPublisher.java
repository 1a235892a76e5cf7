package org.eclipse.kura.cloudconnection.publisher;

import java.io.IOException;
import org.eclipse.kura.cloudconnection.listener.CloudDeliveryListener;
import org.eclipse.kura.cloudconnection.message.KuraMessage;

/** A stand-in for Kura's type of this name, with only what Dormouse uses. */
public interface CloudPublisher {
  String publish(KuraMessage message) throws IOException;

  void registerCloudDeliveryListener(CloudDeliveryListener listener);

  void unregisterCloudDeliveryListener(CloudDeliveryListener listener);
}
