namespace NativeSdp.Formats;

/// <summary>
/// CSDP's layout: y on one line, then entries of matrix 1 (S) and 2 (X). Matrix 3 is Z, where there are bounds.
/// </summary>
internal static class CsdpSolution
{
    public static void Write(LinearSolution solution, TextOutput output)
    {
        output.WriteLine(solution.Y, ' ');
        BlockMatrix[] matrices = Matrices(solution);
        for (int matrix = 0; matrix < matrices.Length; matrix++)
        {
            for (int place = 0; place < solution.Layout.Dimension; place++)
            {
                Entry entry = solution.Layout.EntryAt(place, 0);
                if (matrices[matrix][entry.Block, entry.Row, entry.Column] is not 0 and double value)
                {
                    SdpaProblemWriter.WriteEntry(output, matrix + 1, entry with { Value = value });
                }
            }
        }
    }

    /// <summary>Also reads a <see cref="FactorFile"/>.</summary>
    public static LinearSolution Read(LineReader lines, LinearProblem problem)
    {
        if (FactorFile.Recognizes(lines.Preview))
        {
            return FactorFile.Read(lines, problem);
        }

        var tokens = new SdpaTokens(lines);
        var solution = new LinearSolution(problem);
        ReadMultipliers(tokens, solution.Y);
        BlockMatrix[] matrices = Matrices(solution);
        while (tokens.NextLine())
        {
            (int matrix, Entry entry) = tokens.TakeEntry(problem.Layout, 1, matrices.Length);
            double earlier = matrices[matrix - 1][entry.Block, entry.Row, entry.Column];
            if (earlier != 0 && !Guard.Agree(earlier, entry.Value))
            {
                throw lines.Error($"this entry was given before with another value.");
            }

            matrices[matrix - 1].Set(entry.Block, entry.Row, entry.Column, entry.Value);
        }

        return solution;
    }

    public static void ReadMultipliers(SdpaTokens tokens, Span<double> multipliers)
    {
        int count = multipliers.Length > 0 && tokens.NextLine() ? tokens.CountWordsLeft() : 0;
        if (count != multipliers.Length)
        {
            throw tokens.Lines.Error(
                $"the solution has {count} multipliers, and the problem {multipliers.Length} constraints.");
        }

        foreach (ref double y in multipliers)
        {
            y = Numbers.ParseFinite(tokens.Take(), tokens.Lines, "a multiplier");
        }
    }

    private static BlockMatrix[] Matrices(LinearSolution solution) =>
        solution.HasBounds ? [solution.S, solution.X, solution.Z] : [solution.S, solution.X];
}
