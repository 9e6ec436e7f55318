namespace NativeSdp.Benchmarks;

/// <summary>A public Biq Mac or frequency assignment problem.</summary>
internal sealed record RelaxationFile(string Name)
{
    public string Kind => Name.StartsWith("fap", StringComparison.Ordinal) ? "fap" : "biq";

    public string Path => Settings.Shared(Kind == "fap" ? $"data/fap/{Name}.dat" : $"data/biqmac/{Name}.sparse");

    public double Reference(string column = "relaxation") =>
        Settings.Reference(Kind == "fap" ? "fap" : "biqmac", column)[Name];

    public Relaxation Read()
    {
        using var lines = new LineReader(Path);
        var reader = new GraphReader(lines);
        return Kind == "fap" ? reader.ReadFrequencyProblem() : new BinaryQuadratic(reader.ReadGraph());
    }
}
