using System.Text;

namespace NativeSdp.Cli;

/// <summary>Standard error, with a copy of the warnings for the report.</summary>
internal sealed class WarningLog(TextWriter error) : TextWriter
{
    private const string Prefix = "nsdp: warning: ";

    public List<string> Warnings { get; } = [];

    public override Encoding Encoding => error.Encoding;

    public override void Write(char value) => error.Write(value);

    public override void Write(string? value) => error.Write(value);

    public override void WriteLine(string? value)
    {
        error.WriteLine(value);
        if (value?.StartsWith(Prefix, StringComparison.Ordinal) == true)
        {
            Warnings.Add(value[Prefix.Length..]);
        }
    }
}
