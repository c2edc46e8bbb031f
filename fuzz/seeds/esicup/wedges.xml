<?xml version="1.0" encoding="UTF-8"?>
<nesting xmlns="http://www.fe.up.pt/~esicup/nesting.xsd"><problem>
  <boards><piece id="b" quantity="1"><component idPolygon="board"/></piece></boards>
  <lot><piece id="wedge" quantity="3"><orientation><enumeration angle="0"/><enumeration angle="180"/></orientation>
    <component idPolygon="p" type="0" xOffset="1" yOffset="0"/></piece></lot></problem>
  <polygons><polygon id="board"><lines><segment x0="0" y0="0"/><segment x0="99" y0="0"/>
    <segment x0="99" y0=" 20.0"/><segment x0="0" y0="20"/></lines></polygon>
  <polygon id="p"><lines><segment x0="0" y0="0"/><segment x0="4" y0="0"/><segment x0="0" y0="3"/></lines></polygon>
</polygons></nesting>
