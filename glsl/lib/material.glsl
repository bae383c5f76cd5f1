uniform MaterialBlock material;
