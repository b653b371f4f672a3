<sample xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xmlns="urn:example">
<public>
<child><parent>1</parent><day>2024-02-29</day><t>23:59:59.997</t><tz>01:02:03.000000+05:30</tz><s>2000-01-01T00:00:00</s><sz>1999-12-31T23:00:00.000000+00:00</sz><i>P1M2DT3H4M5.000000S</i><ym>P000000001Y02M</ym></child>
<child><parent xsi:nil="true"/><day xsi:nil="true"/><t xsi:nil="true"/><tz xsi:nil="true"/><s xsi:nil="true"/><sz xsi:nil="true"/><i xsi:nil="true"/><ym xsi:nil="true"/></child>
<parent><id>1</id><c>é </c><v>a&lt;&amp;&gt;</v><d>1.50</d><n>10000000000000000000000000000000000000000</n><f>0.1</f><g>-INF</g><b>true</b><x>00FF</x><u>00112233-4455-6677-8899-aabbccddeeff</u><m>ok</m><p><a>1</a><b>x</b></p><a><element>1</element><element xsi:nil="true"/></a><bits>101</bits><doc><a b="1" xmlns="">c</a></doc></parent>
</public>
</sample>
