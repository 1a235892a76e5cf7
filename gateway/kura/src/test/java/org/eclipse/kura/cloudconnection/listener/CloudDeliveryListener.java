package org.eclipse.kura.cloudconnection.listener;

/** A stand-in for Kura's type of this name, with only what Dormouse uses. */
public interface CloudDeliveryListener {
  void onMessageConfirmed(String id);
}
