{#- A DrawingML chart (ECMA-376, part 1, 21.2). PowerPoint refuses a file whose elements are out of the schema's order. -#}
{% macro fill(colour) -%}
<a:solidFill><a:srgbClr val="{{ colour.rgb }}"><a:alpha val="{{ (100000 * colour.opacity) | int }}"/></a:srgbClr></a:solidFill>
{%- endmacro -%}

{% macro rule(rgb, width=9525) -%}
<c:spPr><a:ln w="{{ width }}"><a:solidFill><a:srgbClr val="{{ rgb }}"/></a:solidFill></a:ln></c:spPr>
{%- endmacro -%}

{% macro words(text, body="", size=1400) -%}
<c:tx><c:rich><a:bodyPr {{ body | safe }}/>
{%- for line in text.split("\n") %}<a:p><a:r><a:rPr lang="en-GB" sz="{{ size }}" b="0"/><a:t>{{ line }}</a:t></a:r></a:p>{% endfor -%}
</c:rich></c:tx>
{%- endmacro -%}

{% macro cells(column, kind="num") -%}
<c:{{ kind }}Ref><c:f>{{ column.cells }}</c:f><c:{{ kind }}Cache>
{%- if kind == "num" %}<c:formatCode>General</c:formatCode>{% endif %}<c:ptCount val="{{ column.values | length }}"/>
{%- for at, value in column.points %}<c:pt idx="{{ at }}"><c:v>{{ value }}</c:v></c:pt>{% endfor -%}
</c:{{ kind }}Cache></c:{{ kind }}Ref>
{%- endmacro -%}

{% macro marker(style, colour) -%}
<c:marker><c:symbol val="{{ style.symbol }}"/>
{%- if style.symbol != "none" %}<c:size val="{{ style.marker_size }}"/><c:spPr>{{ fill(colour) }}<a:ln w="9525">{{ fill(colour) }}</a:ln></c:spPr>{% endif -%}
</c:marker>
{%- endmacro -%}

{% macro shown(value) -%}
<c:showLegendKey val="0"/><c:showVal val="{{ value }}"/><c:showCatName val="0"/><c:showSerName val="0"/><c:showPercent val="0"/><c:showBubbleSize val="0"/>
{%- endmacro -%}

{% macro one_series(each) -%}
{% set style = each.style -%}
<c:ser>
  <c:idx val="{{ each.position }}"/><c:order val="{{ each.position }}"/>
  <c:tx><c:strRef><c:f>{{ each.y.header_cell }}</c:f><c:strCache><c:ptCount val="1"/><c:pt idx="0"><c:v>{{ each.y.header }}</c:v></c:pt></c:strCache></c:strRef></c:tx>
  {% if style.is_bar %}
  <c:spPr>{{ fill(style.colour) }}</c:spPr><c:invertIfNegative val="0"/>
  {% elif style.line_width %}
  <c:spPr><a:ln w="{{ (12700 * style.line_width) | int }}">{{ fill(style.colour) }}<a:prstDash val="{{ style.dash }}"/><a:round/></a:ln></c:spPr>
  {% else %}
  <c:spPr><a:ln w="9525"><a:noFill/></a:ln></c:spPr>
  {% endif %}
  {% if not style.is_bar %}{{ marker(style, style.colour) }}{% endif %}
  {% for at, colour in style.point_colours | dictsort %}
  <c:dPt><c:idx val="{{ at }}"/>
    {% if style.is_bar %}<c:invertIfNegative val="0"/>{% else %}{{ marker(style, colour) }}{% endif %}
    <c:spPr>{{ fill(colour) }}{% if not style.line_width %}<a:ln><a:noFill/></a:ln>{% endif %}</c:spPr>
  </c:dPt>
  {% endfor %}
  {% if style.labels %}
  <c:dLbls>
    {% for at, label in style.labels | dictsort %}
    <c:dLbl><c:idx val="{{ at }}"/>{{ words(label, 'wrap="none"', 1300) }}
      <c:dLblPos val="{{ ('ctr' if plot.is_stacked else 'outEnd') if style.is_bar else style.label_side }}"/>{{ shown(1) }}
    </c:dLbl>
    {% endfor %}
    {{ shown(0) }}
  </c:dLbls>
  {% endif %}
  {% for direction, (below, above) in each.errors | dictsort %}
  <c:errBars>
    {% if not style.is_bar %}<c:errDir val="{{ direction }}"/>{% endif %}
    <c:errBarType val="both"/><c:errValType val="cust"/><c:noEndCap val="0"/>
    <c:plus>{{ cells(above) }}</c:plus><c:minus>{{ cells(below) }}</c:minus>{{ rule("6B7280", 19050) }}
  </c:errBars>
  {% endfor %}
  {% if plot.categories %}<c:cat>{{ cells(each.x, "str") }}</c:cat><c:val>{{ cells(each.y) }}</c:val>
  {% else %}<c:xVal>{{ cells(each.x) }}</c:xVal><c:yVal>{{ cells(each.y) }}</c:yVal>
  {% endif %}
  {% if not style.is_bar %}<c:smooth val="0"/>{% endif %}
</c:ser>
{%- endmacro -%}

{% macro groups(members, x_id, y_id) -%}
{% set bars = members | selectattr("style.is_bar") | list -%}
{% set others = members | rejectattr("style.is_bar") | list -%}
{% set ids %}<c:axId val="{{ x_id }}"/><c:axId val="{{ y_id }}"/>{% endset -%}
{% if bars %}
<c:barChart>
  <c:barDir val="{{ 'bar' if plot.is_horizontal else 'col' }}"/>
  <c:grouping val="{{ 'stacked' if plot.is_stacked else 'clustered' }}"/><c:varyColors val="0"/>
  {% for each in bars %}{{ one_series(each) }}{% endfor %}
  <c:gapWidth val="{{ 15 if label_skip > 1 else 45 }}"/><c:overlap val="{{ 100 if plot.is_stacked or plot.is_overlaid else 0 }}"/>{{ ids }}
</c:barChart>
{% endif %}
{% if others and plot.categories %}
<c:lineChart>
  <c:grouping val="standard"/><c:varyColors val="0"/>
  {% for each in others %}{{ one_series(each) }}{% endfor %}
  <c:marker val="1"/>{{ ids }}
</c:lineChart>
{% elif others %}
<c:scatterChart>
  <c:scatterStyle val="lineMarker"/><c:varyColors val="0"/>
  {% for each in others %}{{ one_series(each) }}{% endfor %}
  {{ ids }}
</c:scatterChart>
{% endif %}
{%- endmacro -%}

{% macro one_axis(axis, own_id, other_id, side, crosses, is_category=false, has_grid=false, is_hidden=false) -%}
{% set tag = "c:catAx" if is_category else "c:valAx" -%}
<{{ tag }}>
  <c:axId val="{{ own_id }}"/>
  <c:scaling>
    {% if axis.log_base %}<c:logBase val="{{ axis.log_base }}"/>{% endif %}
    <c:orientation val="{{ 'maxMin' if axis.is_reversed else 'minMax' }}"/>
    {% if axis.high is not none %}<c:max val="{{ axis.high }}"/>{% endif %}
    {% if axis.low is not none %}<c:min val="{{ axis.low }}"/>{% endif %}
  </c:scaling>
  <c:delete val="{{ 1 if is_hidden or not axis.is_visible else 0 }}"/><c:axPos val="{{ side }}"/>
  {% if has_grid and axis.is_visible and not axis.ticks %}<c:majorGridlines>{{ rule("E3E5E9") }}</c:majorGridlines>{% endif %}
  {% if axis.title and not is_hidden %}
  <c:title>{{ words(axis.title, 'rot="-5400000" vert="horz"' if side in "lr" else "") }}
    {% if axis.ticks %}<c:layout><c:manualLayout><c:xMode val="edge"/><c:yMode val="edge"/><c:x val="0.005"/><c:y val="0.33"/></c:manualLayout></c:layout>{% endif %}
    <c:overlay val="0"/>
  </c:title>
  {% endif %}
  <c:numFmt formatCode="{{ axis.number_format }}" sourceLinked="0"/>
  <c:majorTickMark val="none"/><c:minorTickMark val="none"/>
  <c:tickLblPos val="{{ 'none' if axis.ticks else 'low' if is_category else 'nextTo' }}"/>
  {{ rule("B6BAC2") }}
  <c:crossAx val="{{ other_id }}"/>
  {% if crosses is number %}<c:crossesAt val="{{ crosses }}"/>{% else %}<c:crosses val="{{ crosses }}"/>{% endif %}
  {% if is_category %}<c:auto val="0"/><c:lblOffset val="100"/><c:tickLblSkip val="{{ label_skip }}"/><c:noMultiLvlLbl val="1"/>
  {% else %}<c:crossBetween val="{{ 'between' if plot.categories else 'midCat' }}"/>
  {% if axis.step %}<c:majorUnit val="{{ axis.step }}"/>{% endif %}
  {% endif %}
</{{ tag }}>
{%- endmacro -%}

{% set by_category = plot.categories | length > 0 -%}
{% set floor = "max" if plot.y.is_reversed else "autoZero" if by_category and not plot.y.log_base else "min" -%}
<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<c:chartSpace xmlns:c="http://schemas.openxmlformats.org/drawingml/2006/chart" xmlns:a="http://schemas.openxmlformats.org/drawingml/2006/main" xmlns:r="http://schemas.openxmlformats.org/officeDocument/2006/relationships">
<c:date1904 val="0"/><c:roundedCorners val="0"/>
<c:chart>
  <c:autoTitleDeleted val="1"/>
  <c:plotArea>
    <c:layout>
      {% if left_margin %}
      <c:manualLayout>
        <c:layoutTarget val="inner"/><c:xMode val="edge"/><c:yMode val="edge"/>
        <c:x val="{{ left_margin }}"/><c:y val="{{ top_margin }}"/><c:w val="{{ 0.95 - left_margin }}"/><c:h val="{{ 0.84 - top_margin }}"/>
      </c:manualLayout>
      {% endif %}
    </c:layout>
    {{ groups(series | rejectattr("style.is_on_right_axis") | list, 1001, 1002) }}
    {{ groups(series | selectattr("style.is_on_right_axis") | list, 1003, 1004) }}
    {{ one_axis(plot.x, 1001, 1002, "l" if plot.is_horizontal else "b", floor if plot.baseline is none else plot.baseline, by_category, has_grid=not by_category) }}
    {{ one_axis(plot.y, 1002, 1001, "b" if plot.is_horizontal else "l", "max" if plot.x.is_reversed else "autoZero" if by_category else "min", has_grid=true) }}
    {% if plot.right %}
    {{ one_axis(plot.x, 1003, 1004, "b", "autoZero", by_category, is_hidden=true) }}
    {{ one_axis(plot.right, 1004, 1003, "r", "max") }}
    {% endif %}
  </c:plotArea>
  {% if plot.has_legend %}
  <c:legend>
    <c:legendPos val="t"/>
    {% for each in series if not each.style.is_in_legend %}<c:legendEntry><c:idx val="{{ each.position }}"/><c:delete val="1"/></c:legendEntry>{% endfor %}
    <c:overlay val="0"/>
  </c:legend>
  {% endif %}
  <c:plotVisOnly val="1"/><c:dispBlanksAs val="gap"/>
</c:chart>
<c:txPr><a:bodyPr/><a:lstStyle/><a:p><a:pPr><a:defRPr sz="1400"><a:solidFill><a:srgbClr val="1D2330"/></a:solidFill><a:latin typeface="Arial"/></a:defRPr></a:pPr><a:endParaRPr lang="en-GB"/></a:p></c:txPr>
</c:chartSpace>
