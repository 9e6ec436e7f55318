using System.Text.RegularExpressions;

namespace NativeSdp.Benchmarks;

/// <summary>Where the public problems, the checking tools and the peers are.</summary>
internal static class Settings
{
    public const string Help = """
        settings, from the environment:
          NSDP_SHARED   the folder with data/ and tools/ (../shared)
          NSDP_SCS      SCS's libscsdir.so
          NSDP_LORADS   LoRADS's executable
          R_LIBS        a folder with R's softImpute, if R does not have it
          NSDP_ONLY     a regular expression: run only the problems whose names match
        """;

    /// <summary>build/bench starts the program there.</summary>
    public static string Root => Environment.CurrentDirectory;

    public static string? Scs => Environment.GetEnvironmentVariable("NSDP_SCS");

    public static string? Lorads => Environment.GetEnvironmentVariable("NSDP_LORADS");

    public static string Shared(string relativePath)
    {
        string folder = Environment.GetEnvironmentVariable("NSDP_SHARED") ?? Path.Combine(Root, "..", "shared");
        string path = Path.Combine(folder, relativePath);
        return Path.Exists(path) ? path : throw new MissingDataException($"{relativePath} is not in NSDP_SHARED.");
    }

    public static bool Selects(string name) =>
        Regex.IsMatch(name, Environment.GetEnvironmentVariable("NSDP_ONLY") ?? "");

    /// <summary>A column of a folder's reference.csv, by the problem's name. NaN where it has no number.</summary>
    public static Dictionary<string, double> Reference(string folder, string column)
    {
        string[][] rows = [.. File.ReadLines(Shared($"data/{folder}/reference.csv")).Select(line => line.Split(','))];
        int index = Array.IndexOf(rows[0], column);
        return rows.Skip(1)
            .ToDictionary(row => row[0], row => double.TryParse(row[index], out double value) ? value : double.NaN);
    }
}

/// <summary>A suite cannot run without a file.</summary>
internal sealed class MissingDataException(string message) : Exception(message);
