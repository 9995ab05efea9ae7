<?xml version="1.0" encoding="UTF-8"?>
<!-- SPDX-License-Identifier: MIT -->
<node>
  <!-- On each group of the board file, at /io/ledpulse1/groups/NAME. -->
  <interface name="io.ledpulse1.Group">
    <!-- Writing this property makes or releases all of the group's claims, without waiting for the
         chips. The claims' triggers start in phase. Asserting the group again makes its claims the
         newest, and restarts its timeout. The property becomes false when the timeout expires. -->
    <property name="Asserted" type="b" access="readwrite"/>

    <!-- These properties come from the board file. Name is also the name of the group's claims. -->
    <property name="Name" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>
    <property name="Priority" type="i" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>
    <property name="TimeoutMs" type="u" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>
    <property name="Leds" type="as" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>
  </interface>
</node>
