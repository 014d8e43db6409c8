<?xml version="1.0" encoding="UTF-8"?>
<!-- A pressure protection system as an Open-PSA fault tree. The figures are illustrations. -->
<opsa-mef>
  <define-fault-tree name="Protection">
    <define-gate name="NoIsolation">
      <label>The line is not isolated on high pressure</label>
      <or>
        <atleast min="2">
          <basic-event name="PT1"/>
          <basic-event name="PT2"/>
          <basic-event name="PT3"/>
        </atleast>
        <basic-event name="Solver"/>
        <and>
          <basic-event name="XV1"/>
          <basic-event name="XV2"/>
        </and>
      </or>
    </define-gate>
    <define-basic-event name="Solver">
      <GLM><float value="0"/><float value="1e-6"/><float value="0.125"/><system-mission-time/></GLM>
    </define-basic-event>
    <define-CCF-group name="Transmitters" model="beta-factor">
      <members><basic-event name="PT1"/><basic-event name="PT2"/><basic-event name="PT3"/></members>
      <distribution>
        <periodic-test><float value="5e-7"/><float value="8760"/><float value="0"/><system-mission-time/></periodic-test>
      </distribution>
      <factor><float value="0.05"/></factor>
    </define-CCF-group>
    <define-CCF-group name="Valves" model="beta-factor">
      <members><basic-event name="XV1"/><basic-event name="XV2"/></members>
      <distribution>
        <periodic-test><parameter name="ValveRate"/><float value="4380"/><float value="0"/><system-mission-time/></periodic-test>
      </distribution>
      <factor><float value="0.1"/></factor>
    </define-CCF-group>
  </define-fault-tree>
  <model-data>
    <define-parameter name="ValveRate" unit="hours-1">
      <lognormal-deviate><float value="2e-6"/><float value="3"/><float value="0.95"/></lognormal-deviate>
    </define-parameter>
  </model-data>
</opsa-mef>
