<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="text/x-lucido-lesson">
    <comment>Lucido lesson</comment>
    <sub-class-of type="text/plain"/>
    <icon name="lucido"/>
    <glob pattern="*.lucido"/>
  </mime-type>
  <mime-type type="text/x-lucido-fun">
    <comment>Fun program</comment>
    <sub-class-of type="text/plain"/>
    <icon name="lucido"/>
    <glob pattern="*.fun"/>
  </mime-type>
  <mime-type type="text/x-lucido-block">
    <comment>Block program</comment>
    <sub-class-of type="text/plain"/>
    <icon name="lucido"/>
    <glob pattern="*.blk"/>
  </mime-type>
  <mime-type type="text/x-lucido-intml">
    <comment>IntML program</comment>
    <sub-class-of type="text/plain"/>
    <icon name="lucido"/>
    <glob pattern="*.intml"/>
  </mime-type>
  <mime-type type="text/x-lucido-sky">
    <comment>SKY program</comment>
    <sub-class-of type="text/plain"/>
    <icon name="lucido"/>
    <glob pattern="*.sky"/>
  </mime-type>
</mime-info>
