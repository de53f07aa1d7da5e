<staff>
  <person id="p1" age="1"/>
  <team name="red"><person name="Bob" age="2"><pet>cat</pet></person></team>
  <person age="3"/><person age="3"/>
</staff>
