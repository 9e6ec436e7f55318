using System.CommandLine;
using System.Runtime.InteropServices;

namespace NativeSdp.Cli;

/// <summary>nsdp info.</summary>
internal sealed class InfoCommand : Command
{
    public InfoCommand(Terminal terminal)
        : base("info", "Show the version, the native libraries and the kernel in use.")
    {
        var json = new Option<bool>("--json") { Description = "Print one JSON object." };
        Options.Add(json);
        SetAction(parsed => new Summary()
            .Add("version", typeof(NativeBackend).Assembly.GetName().Version!.ToString(3))
            .Add("runtime", $"{RuntimeInformation.FrameworkDescription}, {RuntimeInformation.RuntimeIdentifier}")
            .Add("libraries", NativeBackend.Libraries)
            .Add("kernel", NativeBackend.Kernel)
            .Add("blasThreads", NativeBackend.BlasThreads)
            .Add("processors", Environment.ProcessorCount)
            .Print(terminal, parsed.GetValue(json)));
    }
}
