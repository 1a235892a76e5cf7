<?xml version="1.0" encoding="UTF-8"?>
<!-- Kura 5 activates no namespace above 1.4. The name is the PID, and the metatype file's name. -->
<scr:component xmlns:scr="http://www.osgi.org/xmlns/scr/v1.3.0"
               name="io.dormouse.gateway" immediate="true" configuration-policy="optional"
               activate="activate" modified="modified" deactivate="deactivate">
  <implementation class="io.dormouse.gateway.kura.Component"/>
  <!-- Kura's console looks for this reference to offer a choice of publishers. -->
  <reference name="CloudPublisher" interface="org.eclipse.kura.cloudconnection.publisher.CloudPublisher"
             cardinality="0..1" policy="dynamic" target="(kura.service.pid=changeme)"/>
</scr:component>
