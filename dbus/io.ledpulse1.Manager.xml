<?xml version="1.0" encoding="UTF-8"?>
<!-- SPDX-License-Identifier: MIT -->
<node>
  <!-- On /io/ledpulse1, beside org.freedesktop.DBus.ObjectManager, which lists the LEDs. -->
  <interface name="io.ledpulse1.Manager">
    <!-- The daemon's version, such as "0.2.0". -->
    <property name="Version" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>

    <!-- The path of the board file. -->
    <property name="Board" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>

    <!-- Whether the chips are simulated. -->
    <property name="Simulated" type="b" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>

    <!-- The scheduling policy of the real-time thread: "SCHED_FIFO", or "SCHED_OTHER" if the kernel
         denied real-time priority. The timing of pulse trains is checked in both cases. -->
    <property name="SchedulingPolicy" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="false"/>
    </property>

    <!-- The priority of the real-time thread, or 0 under SCHED_OTHER. -->
    <property name="SchedulingPriority" type="u" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="false"/>
    </property>

    <!-- Whether the daemon's memory is locked. -->
    <property name="MemoryLocked" type="b" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>
  </interface>
</node>
