using System.Globalization;
using System.Text;
using System.Text.Json;

namespace NativeSdp.Cli;

/// <summary>A command's result as named values, printed as aligned text or as one JSON object.</summary>
internal sealed class Summary
{
    private readonly List<Field> _fields = [];

    public ExitCode ExitCode { get; set; }

    /// <summary>Null where nothing was solved.</summary>
    public SolveReport? Report { get; private init; }

    /// <summary>The values as the text shows them.</summary>
    public IEnumerable<(string Name, string Text)> Lines =>
        _fields.Where(each => each.Text is not null).Select(each => (Names.Split(each.Key, ' '), each.Text!));

    /// <summary>The keys that every solving command has.</summary>
    public static Summary Of(SolveReport report, TimeSpan time)
    {
        var summary = new Summary
        {
            Report = report,
            ExitCode = report.Status switch
            {
                SolveStatus.Optimal => ExitCode.Solved,
                SolveStatus.PrimalInfeasible or SolveStatus.DualInfeasible or SolveStatus.NotSos => ExitCode.ProvenNo,
                _ => ExitCode.StoppedShort,
            },
        };
        summary.Add("status", Names.Of(report.Status)).Add("method", report.Method).Add("iterations", report.Iterations)
            .Add("seconds", time.TotalSeconds, "0.###").Add("objective", report.Objective)
            .Add("primalResidual", report.PrimalResidual, "0.0e0").Add("dualResidual", report.DualResidual, "0.0e0")
            .Add("gap", report.Gap, "0.0e0");
        summary = report.Rank is { } rank ? summary.Add("rank", rank) : summary;
        return report.Reason is { } reason ? summary.Add("reason", reason) : summary;
    }

    public Summary Add(string key, string value) => Add(key, value, json => json.WriteStringValue(value));

    public Summary Add(string key, bool value) => Add(key, value ? "yes" : "no", json => json.WriteBooleanValue(value));

    /// <summary>A number that is not finite is null in JSON, and left out of the text.</summary>
    public Summary Add(string key, double value, string format = "G10") => double.IsFinite(value)
        ? Add(key, (value + 0).ToString(format, CultureInfo.InvariantCulture), json => json.WriteNumberValue(value + 0))
        : Add(key, null, json => json.WriteNullValue());

    public Summary Add(string key, string? text, Action<Utf8JsonWriter> writeValue)
    {
        _fields.Add(new(key, text, writeValue));
        return this;
    }

    public int Print(Terminal terminal, bool asJson)
    {
        terminal.Out.Write(asJson ? Json() : Text());
        return (int)ExitCode;
    }

    private string Json()
    {
        using var stream = new MemoryStream();
        using (var json = new Utf8JsonWriter(
            stream, new() { Encoder = System.Text.Encodings.Web.JavaScriptEncoder.UnsafeRelaxedJsonEscaping }))
        {
            json.WriteStartObject();
            foreach (Field field in _fields)
            {
                json.WritePropertyName(field.Key);
                field.WriteValue(json);
            }

            json.WriteEndObject();
        }

        return Encoding.UTF8.GetString(stream.ToArray()) + "\n";
    }

    private string Text()
    {
        const int Indent = 18;
        var text = new StringBuilder();
        foreach (Field field in _fields)
        {
            if (field.Text is not null)
            {
                text.Append(Names.Split(field.Key, ' ').PadRight(Indent - 1)).Append(' ')
                    .Append(field.Text.Replace("\n", "\n".PadRight(Indent + 1))).Append('\n');
            }
        }

        return text.ToString();
    }

    private sealed record Field(string Key, string? Text, Action<Utf8JsonWriter> WriteValue);
}
