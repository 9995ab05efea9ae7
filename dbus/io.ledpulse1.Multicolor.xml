<?xml version="1.0" encoding="UTF-8"?>
<!-- SPDX-License-Identifier: MIT -->
<node>
  <!-- On a multicolour LED, whose MaxBrightness is 255. A component is at its own maximum
       x brightness / 255 x intensity / 255, rounded to the nearest level. There are at most 16
       components. io.ledpulse1.Led.xml states the limits on the size of any call. -->
  <interface name="io.ledpulse1.Multicolor">
    <!-- SetBrightness, with an intensity for each of Colors. All components move together. -->
    <method name="SetColor">
      <annotation name="org.freedesktop.DBus.Method.Async" value="server"/>
      <arg name="intensity" type="au" direction="in"/>
      <arg name="brightness" type="u" direction="in"/>
    </method>

    <!-- The base intensities, each from 0 to 255, and at first 255. They are saved with the level.
         Writing them changes neither the brightness nor a running trigger or fade. -->
    <property name="Intensity" type="au" access="readwrite"/>

    <!-- The colours of the components, in the order of the board file. -->
    <property name="Colors" type="as" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>
  </interface>
</node>
