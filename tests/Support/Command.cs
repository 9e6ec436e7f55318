using System.Diagnostics;
using System.Text.Json.Nodes;
using NativeSdp.Cli;

namespace NativeSdp.Tests;

/// <summary>What a run of a command gave.</summary>
internal sealed record Command(int Code, string Out, string Error)
{
    public JsonNode Json => JsonNode.Parse(Out)!;

    public string Status => (string)Json["status"]!;

    public double this[string key] => (double)Json[key]!;

    /// <summary>nsdp, in this process.</summary>
    public static Command Run(params string[] arguments)
    {
        using StringWriter output = new(), error = new();
        return new(Program.Run(arguments, new(output, error)), output.ToString(), error.ToString());
    }

    /// <summary>A bash script in the repository's root, with the built nsdp on its path.</summary>
    public static Command Shell(string script)
    {
        var start = new ProcessStartInfo("bash", ["-c", $"PATH=$PWD/artifacts/nsdp:$PATH; {script}"])
        {
            WorkingDirectory = Repository.Root,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        using Process process = Process.Start(start)!;
        Task<string> error = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return new(process.ExitCode, output, error.Result);
    }

    /// <summary>Exit code 2, and one line that names the cause.</summary>
    public void AssertRefused(string cause)
    {
        Assert.Contains(cause, Assert.Single(Error.TrimEnd().Split('\n')));
        Assert.Equal((2, ""), (Code, Out));
    }
}

/// <summary>A folder that goes away after the test.</summary>
internal sealed class Scratch : IDisposable
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("nsdp-test-");

    public string this[string name] => Path.Combine(_folder.FullName, name);

    public int FileCount => _folder.GetFiles().Length;

    public string Write(string name, string text)
    {
        File.WriteAllText(this[name], text);
        return this[name];
    }

    public void Dispose() => _folder.Delete(recursive: true);
}
