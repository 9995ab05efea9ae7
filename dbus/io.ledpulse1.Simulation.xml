<?xml version="1.0" encoding="UTF-8"?>
<!-- SPDX-License-Identifier: MIT -->
<node>
  <!-- Every LED has this interface while the chips are simulated. It shows the state that the
       simulated chip has decoded from the edges on its lines. -->
  <interface name="io.ledpulse1.Simulation">
    <!-- Sends a rising edge to a flash LED's trigger line, as a sensor would. -->
    <method name="PulseTrigger">
      <arg name="edge_ns" type="t" direction="out"/>
    </method>

    <!-- The mean current in each channel; -1 while it is undefined or has not latched.
         Otherwise 0 if the LED's current is not known. -->
    <property name="Microamps" type="x" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="false"/>
    </property>

    <!-- The current as a percentage of the full current, even if that is not known. It is -1
         whenever Microamps is. -->
    <property name="Percent" type="d" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="false"/>
    </property>

    <!-- How many phases were outside their window, including those that were then repaired. -->
    <property name="Violations" type="t" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="false"/>
    </property>
  </interface>
</node>
