<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-uai">
    <comment>UAI graphical model</comment>
    <glob pattern="*.uai"/>
    <glob pattern="*.uai.gz"/>
    <glob pattern="*.uai.xz"/>
    <glob pattern="*.lg"/>
    <glob pattern="*.lg.gz"/>
    <glob pattern="*.lg.xz"/>
  </mime-type>
  <mime-type type="application/x-wcsp">
    <comment>Weighted constraint problem</comment>
    <glob pattern="*.wcsp"/>
    <glob pattern="*.wcsp.gz"/>
    <glob pattern="*.wcsp.xz"/>
  </mime-type>
  <mime-type type="application/x-cfn">
    <comment>Cost function network</comment>
    <glob pattern="*.cfn"/>
    <glob pattern="*.cfn.gz"/>
    <glob pattern="*.cfn.xz"/>
  </mime-type>
  <mime-type type="application/x-tightrope">
    <comment>Tightrope snapshot</comment>
    <glob pattern="*.tight"/>
    <glob pattern="*.tight.gz"/>
    <glob pattern="*.tight.xz"/>
  </mime-type>
  <mime-type type="application/x-graph-matching">
    <comment>Graph matching problem</comment>
    <glob pattern="*.dd"/>
    <glob pattern="*.dd.gz"/>
    <glob pattern="*.dd.xz"/>
  </mime-type>
  <mime-type type="application/x-bayesian-network">
    <comment>Bayesian network</comment>
    <glob pattern="*.bif"/>
    <glob pattern="*.bif.gz"/>
    <glob pattern="*.xmlbif"/>
    <glob pattern="*.bifxml"/>
  </mime-type>
  <mime-type type="application/x-qubo">
    <comment>Quadratic binary problem</comment>
    <glob pattern="*.qubo"/>
    <glob pattern="*.qpbo"/>
  </mime-type>
</mime-info>
