<mediawiki xmlns="http://www.mediawiki.org/xml/export-0.11/" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="http://www.mediawiki.org/xml/export-0.11/ http://www.mediawiki.org/xml/export-0.11.xsd" version="0.11" xml:lang="en">
  <siteinfo>
    <sitename>Garden</sitename>
    <dbname>gardenwiki</dbname>
    <base>https://garden.example/wiki/Home</base>
    <generator>Stet</generator>
    <case>first-letter</case>
    <namespaces>
      <namespace key="0" case="first-letter" />
      <namespace key="100" case="case-sensitive">Seed</namespace>
    </namespaces>
  </siteinfo>
  <page>
    <title>Mâche</title>
    <ns>0</ns>
    <id>1</id>
    <restrictions>edit=sysop</restrictions>
    <revision>
      <id>10</id>
      <timestamp>2020-03-01T08:00:00Z</timestamp>
      <contributor>
        <username>Gardener</username>
        <id>7</id>
      </contributor>
      <minor />
      <comment>Sow &amp; wait</comment>
      <origin>10</origin>
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text bytes="26" sha1="m1tnecrfx0uny4uywrhnypxuht1dt1p" xml:space="preserve"> Sow &lt;b&gt;mâche&lt;/b&gt;&#13;
late.
</text>
      <content>
        <role>facts</role>
        <origin>10</origin>
        <model>json</model>
        <format>application/json</format>
        <text bytes="11" sha1="et1o82ed8t1alz9qwio39xp26hdhwyh" xml:space="preserve">{"days":60}</text>
      </content>
      <sha1>ridlei60kfmsqal63trosmcyk1l5x3y</sha1>
    </revision>
    <revision>
      <id>11</id>
      <parentid>10</parentid>
      <timestamp>2020-03-02T09:30:00Z</timestamp>
      <contributor deleted="deleted" />
      <comment deleted="deleted" />
      <origin>11</origin>
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text bytes="5" deleted="deleted" />
      <sha1 />
    </revision>
  </page>
  <page>
    <title>Seed:corn salad</title>
    <ns>100</ns>
    <id>2</id>
    <redirect title="Mâche" />
    <revision>
      <id>12</id>
      <timestamp>2020-03-03T10:00:00Z</timestamp>
      <contributor>
        <ip>192.0.2.1</ip>
      </contributor>
      <origin>12</origin>
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text bytes="20" sha1="snjjtxl47yxb2nul5tkv4jmt0puwe3s" />
      <sha1>snjjtxl47yxb2nul5tkv4jmt0puwe3s</sha1>
    </revision>
  </page>
</mediawiki>
