namespace NativeSdp.Cli;

/// <summary>The page of --report. It has no script and loads nothing, and is well-formed XML as well as HTML.</summary>
internal static class ReportPage
{
    private const int LongestValue = 4000, LongestBrief = 24;

    public static string Of(string title, Summary summary, IEnumerable<string> warnings, IEnumerable<Figure> figures)
    {
        (string verdict, string meaning) = Verdict(summary.Report?.Status);
        Markup page = new Markup().Add($"""
            <!DOCTYPE html>
            <html lang='en'><head><meta charset='utf-8'/>
            <meta http-equiv='Content-Security-Policy' content="default-src 'none'; style-src 'unsafe-inline'"/>
            <meta name='viewport' content='width=device-width, initial-scale=1'/>
            <title>{title}: {verdict}</title>
            <style>{Style()}</style></head>
            <body><header class='{Names.Of(summary.ExitCode)}'><p><code>{title}</code></p>
            <h1>{verdict}</h1><p>{meaning}</p></header>

            """);
        foreach (string warning in warnings)
        {
            page.Add($"<p class='warning'>Warning: {warning}</p>\n");
        }

        ILookup<bool, (string Name, string Text)> values =
            summary.Lines.ToLookup(line => line.Text.Length <= LongestBrief && !line.Text.Contains('\n'));
        AddValues(page, values[true], "brief").Add($"<main>\n");
        foreach ((string name, string caption, Markup? drawing) in figures)
        {
            page.Add($"<figure><h2>{name}</h2>");
            if (drawing is not null)
            {
                page.Add($"<svg viewBox='0 0 {Chart.Width} {Chart.Height}' role='img' aria-label='{name}'>")
                    .Add($"{drawing}</svg>");
            }

            page.Add($"<figcaption>{caption}</figcaption></figure>\n");
        }

        return AddValues(page.Add($"</main>\n"), values[false], "long").Add($"</body></html>\n").ToString();
    }

    private static Markup AddValues(Markup page, IEnumerable<(string Name, string Text)> values, string kind)
    {
        page.Add($"<dl class='{kind}'>");
        foreach ((string name, string text) in values)
        {
            page.Add($"<div><dt>{name}</dt><dd>{Markup.Shorten(text, LongestValue)}</dd></div>");
        }

        return page.Add($"</dl>\n");
    }

    private static (string Verdict, string Meaning) Verdict(SolveStatus? status) => status switch
    {
        null => ("Done", "Nothing had to be solved."),
        SolveStatus.Optimal => ("Solved", "The result meets the tolerance, measured on the data as given."),
        SolveStatus.PrimalInfeasible => ("Infeasible", "No point meets the constraints."),
        SolveStatus.DualInfeasible =>
            ("Dual infeasible", "The objective is unbounded, if any point meets the constraints at all."),
        SolveStatus.NotSos => ("Not a sum of squares", "The evidence was checked in exact arithmetic."),
        _ => ("Stopped short of the tolerance", status switch
        {
            SolveStatus.IterationLimit => "The iteration limit came first.",
            SolveStatus.TimeLimit => "The time limit came first.",
            SolveStatus.Cancelled => "The solve was interrupted.",
            SolveStatus.Stalled => "The method stopped improving.",
            _ => "A number overflowed, or a decomposition failed.",
        } + " The result is the best point found."),
    };

    private static Markup Style() => new Markup().Add($$"""
        body { font: 15px/1.4 system-ui, sans-serif; color: #1c2128; background: #fff; max-width: 1240px;
          margin: 0 auto; padding: 20px; overflow-wrap: anywhere }
        header { border-left: 6px solid #1a7f37; padding-left: 14px }
        .proven-no { border-color: #b2182b }
        .stopped-short { border-color: #e69f00 }
        h1, h2, p, dd, figure { margin: 0 }
        h1 { font-size: 26px }
        h2 { font-size: 15px }
        .warning { background: #fff4d6; margin-top: 12px; padding: 6px 14px }
        .brief { display: flex; flex-wrap: wrap; gap: 8px 28px; margin: 18px 0 }
        .long dd { font: 13px/1.5 ui-monospace, monospace; white-space: pre-wrap; margin-bottom: 12px }
        dt, figcaption, code { color: #57606a; font-size: 13px }
        main { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(360px, 100%), 1fr)); gap: 14px;
          margin-bottom: 14px }
        figure { border: 1px solid #d8dee4; border-radius: 6px; padding: 10px 12px; max-width: 680px;
          break-inside: avoid }
        svg { display: block; width: 100%; font-size: 12px }
        text { fill: #424a53 }
        polyline { fill: none; stroke-width: 1.6; stroke-linejoin: round }
        .grid { stroke: #eaeef2 }
        .frame { stroke: #8c959f; fill: none }
        .level { stroke: #57606a; stroke-dasharray: 4 3 }
        .tiles { shape-rendering: crispEdges }
        """);
}
