namespace NativeSdp.Formats;

/// <summary>The two forms of an SDPA file.</summary>
public enum SdpaForm
{
    /// <summary>An entry a line, as in .dat-s files.</summary>
    Sparse = 0,

    /// <summary>Every matrix in full, as in .dat files.</summary>
    Dense = 1,
}

/// <summary>
/// Problems in SDPA's formats, as max ⟨F0, X⟩ subject to ⟨Fi, X⟩ = ci, and solutions in CSDP's layout. Input may be
/// gzipped. A path is replaced atomically; a stream is left open. Bad input throws <see cref="InputException"/>.
/// </summary>
public static class Sdpa
{
    private const string StreamName = "input";

    /// <summary>Reads a problem in either form.</summary>
    public static LinearProblem ReadProblem(string path)
    {
        using var lines = new LineReader(path);
        return new SdpaProblemReader(lines).Read();
    }

    /// <inheritdoc cref="ReadProblem(string)"/>
    public static LinearProblem ReadProblem(Stream stream)
    {
        using var lines = new LineReader(stream, StreamName);
        return new SdpaProblemReader(lines).Read();
    }

    /// <summary>
    /// Writes an equivalent problem in SDPA's terms. A minimum becomes the maximum of the negative; inequalities and
    /// bounds get slacks in a last block; free and second-order blocks become nonnegative and PSD ones.
    /// </summary>
    public static void WriteProblem(LinearProblem problem, string path, SdpaForm form = SdpaForm.Sparse) =>
        AtomicFile.Write(path, stream => WriteProblem(problem, stream, form));

    /// <inheritdoc cref="WriteProblem(LinearProblem, string, SdpaForm)"/>
    public static void WriteProblem(LinearProblem problem, Stream stream, SdpaForm form = SdpaForm.Sparse)
    {
        ArgumentNullException.ThrowIfNull(problem);
        TextOutput.To(stream, output => new SdpaProblemWriter(StandardForm.Of(problem), output).Write(form));
    }

    /// <summary>Reads a solution of a problem, in full or as a factor, as for a warm start.</summary>
    public static LinearSolution ReadSolution(LinearProblem problem, string path)
    {
        using var lines = new LineReader(path);
        return CsdpSolution.Read(lines, problem);
    }

    /// <inheritdoc cref="ReadSolution(LinearProblem, string)"/>
    public static LinearSolution ReadSolution(LinearProblem problem, Stream stream)
    {
        using var lines = new LineReader(stream, StreamName);
        return CsdpSolution.Read(lines, problem);
    }

    /// <summary>Writes y, S and X, and the multipliers of any bounds as matrix 3.</summary>
    public static void WriteSolution(LinearSolution solution, string path) =>
        AtomicFile.Write(path, stream => WriteSolution(solution, stream));

    /// <inheritdoc cref="WriteSolution(LinearSolution, string)"/>
    public static void WriteSolution(LinearSolution solution, Stream stream)
    {
        ArgumentNullException.ThrowIfNull(solution);
        TextOutput.To(stream, output => CsdpSolution.Write(solution, output));
    }

    /// <summary>
    /// Writes y, S and a factor of X, for a problem with matrix and nonnegative blocks and no bounds.
    /// </summary>
    public static void WriteFactor(LinearSolution solution, string path) =>
        AtomicFile.Write(path, stream => WriteFactor(solution, stream));

    /// <inheritdoc cref="WriteFactor(LinearSolution, string)"/>
    public static void WriteFactor(LinearSolution solution, Stream stream)
    {
        ArgumentNullException.ThrowIfNull(solution);
        if (solution.HasBounds || !solution.Layout.HasFactor)
        {
            throw new ArgumentException(
                "A factor cannot hold bounds, or free or second-order blocks.", nameof(solution));
        }

        TextOutput.To(stream, output => FactorFile.Write(solution, output));
    }
}
