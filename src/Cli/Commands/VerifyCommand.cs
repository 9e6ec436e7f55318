using System.CommandLine;

namespace NativeSdp.Cli;

/// <summary>nsdp verify.</summary>
internal sealed class VerifyCommand : Command
{
    public VerifyCommand(Terminal terminal)
        : base("verify", "Check a sum-of-squares certificate in exact arithmetic.")
    {
        var file = new Argument<string>("CERTIFICATE")
        {
            Description = "As 'nsdp sos --out' wrote it. It may be gzipped, or - for standard input."
        };
        var json = new Option<bool>("--json") { Description = "Print the result as one JSON object." };
        Arguments.Add(file);
        Options.Add(json);
        SetAction(parsed =>
        {
            string path = parsed.GetRequiredValue(file);
            using Stream source = InputStream.Open(path);
            (bool isValid, string reason) = CertificateChecker.Check(source, InputStream.NameOf(path));
            return new Summary { ExitCode = isValid ? ExitCode.Solved : ExitCode.ProvenNo }
                .Add("valid", isValid).Add(isValid ? "proves" : "fault", reason).Print(terminal, parsed.GetValue(json));
        });
    }
}
