namespace NativeSdp.Modeling;

/// <summary>An entry of a block-diagonal matrix.</summary>
internal readonly record struct BlockPlace(int Block, int Row, int Column)
{
    public BlockPlace(int block, int index)
        : this(block, index, index)
    {
    }

    /// <summary>How often it counts in an inner product.</summary>
    public int Copies => Row == Column ? 1 : 2;

    public Entry With(double value) => new(Block, Row, Column, value);
}

/// <summary>The parts of a <see cref="LinearSolution"/>.</summary>
internal enum SolutionPart
{
    None,
    X,
    Y,
    S,
    Z,
}

/// <summary>A multiple of one number of a <see cref="LinearSolution"/>. The default reads 0.</summary>
internal readonly record struct Reading(SolutionPart Part, BlockPlace Place, double Scale = 1)
{
    public static Reading OfRow(int row) => new(SolutionPart.Y, new(0, row));

    public double From(LinearSolution solution) => Part switch
    {
        SolutionPart.X => Scale * solution.X[Place.Block, Place.Row, Place.Column],
        SolutionPart.Y => Scale * solution.Y[Place.Row],
        SolutionPart.S => Scale * solution.S[Place.Block, Place.Row, Place.Column],

        // Z serves both bounds of an entry, and its sign tells whose it is.
        SolutionPart.Z => Math.Max(0, Scale * solution.Z[Place.Block, Place.Row, Place.Column]),
        _ => 0,
    };
}
